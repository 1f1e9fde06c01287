TOWNS = 2000
seed = 21


def roll(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


def main(n: int) -> None:
    roads = [[(roll(TOWNS), roll(400) / 8 + 1) for _ in range(6)] for _ in range(TOWNS)]
    total = 0.0
    for start in range(n):
        best = [1e9] * TOWNS
        best[start] = 0.0
        queue = [start]
        for here in queue:
            so_far = best[here]
            for town, length in roads[here]:
                if length + so_far < best[town]:
                    best[town] = length + so_far
                    queue.append(town)
        total += sum(length for length in best if length < 1e9)
    print(total)


main(int(input()))
