def solutions(size: int) -> int:
    columns, rising, falling = [False] * size, [False] * 2 * size, [False] * 2 * size

    def place(row: int) -> int:
        found = 0
        for column in range(size):
            if columns[column] or rising[row + column] or falling[row - column + size]:
                continue
            columns[column] = rising[row + column] = falling[row - column + size] = True
            found += 1 if row + 1 == size else place(row + 1)
            columns[column] = rising[row + column] = falling[row - column + size] = False
        return found

    return place(0)


print(solutions(int(input())))
