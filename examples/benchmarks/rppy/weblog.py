seed = 3


def roll(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


def main(n: int) -> None:
    text = "\n".join(
        "10.0.%d.%d GET /item/%d %d %d"
        % (roll(256), roll(256), roll(5000), (roll(4) + 2) * 100, roll(90000))
        for _ in range(n)
    )
    written = number = 0
    for line in text.splitlines():
        host, method, path, status, size = line.split()
        if int(status) == 500:
            continue
        result = f"{host:<14} {method.lower()} {path.split('/')[-1]:>5} {int(size) / 1024:8.1f} KiB"
        written += len(result)
        number += 1
        if number % 20000 == 0:
            print(result)
    print(written)


main(int(input()))
