seed = 9


def roll(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


def word() -> str:
    return "".join([chr(roll(4) + 97) for _ in range(roll(40) + 40)])


def distance(left: str, right: str) -> int:
    table = [list(range(len(right) + 1))]
    table += [[row] + [0] * len(right) for row in range(1, len(left) + 1)]
    for r in range(1, len(left) + 1):
        for c in range(1, len(right) + 1):
            swapped = table[r - 1][c - 1] + (left[r - 1] != right[c - 1])
            table[r][c] = min(table[r - 1][c] + 1, table[r][c - 1] + 1, swapped)
    return table[len(left)][len(right)]


print(sum(distance(word(), word()) for _ in range(int(input()))))
