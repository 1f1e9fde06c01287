def main(n: int) -> None:
    total = 0
    for x in range(n, 0, -1):
        while x != 1:
            total += 1
            x = x // 2 if x % 2 == 0 else 3 * x + 1
    print(total)


main(int(input()))
