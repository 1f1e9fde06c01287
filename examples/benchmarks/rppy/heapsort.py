def sift(data: list[int], root: int, end: int) -> None:
    while (child := 2 * root + 1) < end:
        if child + 1 < end and data[child] < data[child + 1]:
            child += 1
        if data[root] >= data[child]:
            return
        data[root], data[child] = data[child], data[root]
        root = child


def main(n: int) -> None:
    seed, data = 7, []
    for _ in range(n):
        seed = seed * 48271 % 2147483647
        data.append(seed % 1000000)
    for root in reversed(range(n // 2)):
        sift(data, root, n)
    for end in range(n - 1, 0, -1):
        data[0], data[end] = data[end], data[0]
        sift(data, 0, end)
    mixed = 0
    for item in data:
        mixed = (mixed * 31 + item) % 1000000007
    print(mixed)


main(int(input()))
