from typing import Any

seed = 5


def roll(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


def main(n: int) -> None:
    sales: list[dict[str, Any]] = [
        {"city": f"city-{roll(40)}", "units": roll(9) + 1, "price": roll(500)} for _ in range(20000)
    ]
    check = 0
    for floor in range(n):
        groups: dict[str, dict[str, int]] = {}
        for sale in sales:
            if sale["price"] < floor:
                continue
            if sale["city"] not in groups:
                groups[sale["city"]] = {"count": 0, "units": 0, "revenue": 0}
            group = groups[sale["city"]]
            group["count"] += 1
            group["units"] += sale["units"]
            group["revenue"] += sale["units"] * sale["price"]
        check += sum(
            group["revenue"] // group["units"] + group["count"] for group in groups.values()
        )
    print(check)


main(int(input()))
