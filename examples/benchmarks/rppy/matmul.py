def main(n: int) -> None:
    a = [[i * j % 7 * 0.5 for j in range(n)] for i in range(n)]
    total = 0.0
    for r in range(n):
        row = []
        for c in range(n):
            s = 0.0
            for k in range(n):
                s += a[r][k] * a[k][c]
            row.append(s)
        total += sum(row)
    print(int(total))


main(int(input()))
