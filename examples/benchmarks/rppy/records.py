import json


def main(n: int) -> None:
    total = 0.0
    for i in range(n, 0, -1):
        line = "{:06d}".format(i) + ",item-" + str(i % 97) + "," + "{:.2f}".format(i / 8)
        record = json.loads(json.dumps(dict(zip(["id", "name", "price"], line.upper().split(",")))))
        total += float(record["price"]) + len(record["name"])
    print(int(total))


main(int(input()))
