import csv
import sys
from math import inf


class Column:
    def __init__(self) -> None:
        self.count, self.low, self.high, self.sum = 0, inf, -inf, 0.0
        self.texts: set[str] = set()


def main() -> None:
    rows = csv.reader(open(sys.argv[1], encoding="utf-8-sig", newline=""))
    columns = {name: Column() for name in next(rows)}
    for row in rows:
        for column, cell in zip(columns.values(), row):
            cell = cell.strip()
            column.count += bool(cell)
            if not cell or cell in column.texts:
                continue
            try:
                number = float(cell)
            except ValueError:
                column.texts.add(cell)
                continue
            column.sum += number
            if number < column.low:
                column.low = number
            if number > column.high:
                column.high = number
    for name, column in columns.items():
        figures = {"min": column.low, "max": column.high, "sum": column.sum}
        figures["mean"] = column.sum / column.count
        if column.texts:
            figures = {"distinct": len(column.texts)}
        shown = (f"{key} {n:.{10 if abs(n) < 1e8 else 15}g}" for key, n in figures.items())
        print(f"{name}: count {column.count},", ", ".join(shown))


main()
