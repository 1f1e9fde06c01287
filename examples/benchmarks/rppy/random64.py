def main(n: int) -> None:
    seed, total = 1, 0
    for _ in range(n):
        seed = (seed * 6364136223846793005 + 1442695040888963407) & 0xFFFFFFFFFFFFFFFF
        total += (seed >> 33) % 100
    print(total)


main(int(input()))
