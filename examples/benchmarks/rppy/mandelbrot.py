def main(n: int) -> None:
    total = 0
    for i in range(n, 0, -1):
        ci = 2.0 * i / n - 1.0
        for j in range(n, 0, -1):
            cr, zr, zi, count = 3.0 * j / n - 2.0, 0.0, 0.0, 0
            while count < 100 and zr * zr + zi * zi <= 4.0:
                zr, zi = zr * zr - zi * zi + cr, 2.0 * zr * zi + ci
                count += 1
            total += count
    print(total)


main(int(input()))
