Cell = tuple[int, int]


def search(walls: set[Cell], size: int, start: Cell) -> None:
    distance, frontier = {start: 0}, [start]
    while frontier:
        cells, frontier = frontier, []
        for here in cells:
            for dx, dy in (1, 0), (0, 1), (-1, 0), (0, -1):
                x, y = cell = here[0] + dx, here[1] + dy
                if 0 <= x < size and 0 <= y < size and cell not in walls and cell not in distance:
                    distance[cell] = distance[here] + 1
                    frontier.append(cell)
    print(len(distance), sum(distance.values()))


def main(size: int) -> None:
    seed, walls = 11, set()
    for n in range(size * size):
        seed = seed * 48271 % 2147483647
        if seed % 4 == 0:
            walls.add(divmod(n, size))
    for n in range(1, 6):
        search(walls, size, (n * size // 7, n * size // 7))


main(int(input()))
