def main(n: int) -> None:
    seed = 42
    counts: dict[str, int] = {}
    for _ in range(n):
        seed = (seed * 1103515245 + 12345) % 2147483648
        word = "w" + str((seed >> 8) % 20000)
        counts[word] = counts.get(word, 0) + 1
    print(len(counts))
    print(max(counts.values()))


main(int(input()))
