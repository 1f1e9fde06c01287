def main(n: int) -> None:
    found = 0
    for _ in range(n):
        flags = [1] * 50000
        for j in range(2, 50000):
            if flags[j]:
                found += 1
                for i in range(j + j, 50000, j):
                    flags[i] = 0
    print(found)


main(int(input()))
