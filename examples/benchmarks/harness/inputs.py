"""Makes the inputs of the example tools, the same on every run."""

import itertools
import json
import random
from collections.abc import Iterator
from pathlib import Path

SYLLABLES = [start + end for start in "bdfgklmnprstvz" for end in ["a", "e", "i", "o", "un", "er"]]
RARE_WORD = "Zebra"


class Maker:
    def __init__(self) -> None:
        self.random = random.Random(1)
        sizes = self.random.choices([1, 2, 2, 3, 3, 4], k=20_000)
        self.words = ["".join(self.random.choices(SYLLABLES, k=size)) for size in sizes]
        self.words[300::300] = [word + "é" for word in self.words[300::300]]
        self.words[2000] = RARE_WORD.lower()
        self.words[2001] = RARE_WORD
        # Zipf's law, as in prose.
        self.weights = list(itertools.accumulate(1 / rank for rank in range(1, len(sizes) + 1)))

    def some_words(self, count: int) -> list[str]:
        return self.random.choices(self.words, cum_weights=self.weights, k=count)

    def prose(self) -> Iterator[str]:
        yield RARE_WORD
        while True:
            words = self.some_words(self.random.randint(6, 15))
            yield " ".join([words[0].title(), *words[1:]]) + self.random.choice([".", ",", ""])

    def records(self) -> Iterator[str]:
        for number in itertools.count():
            name, *tags = self.some_words(4)
            user = {"name": name, "age": self.random.randint(18, 90)}
            score = round(self.random.uniform(0, 100), 2)
            yield json.dumps({"id": number, "user": user, "tags": tags, "score": score})

    def table(self) -> Iterator[str]:
        yield "id,town,item,count,price,day"
        for number in itertools.count(1):
            town, item = self.random.choice(self.words[:200]), self.some_words(1)[0]
            item = f'"{item}, large"' if number % 20 == 0 else item
            count, price = self.random.randint(1, 500), self.random.uniform(1, 900)
            day = f"2024-{self.random.randint(1, 12):02}-{self.random.randint(1, 28):02}"
            yield f"{number},{town},{item},{count},{price:.2f},{day}"

    def amounts(self) -> Iterator[str]:
        while True:
            yield f"{self.random.uniform(0, 5000):.3f}"


def _first(lines: Iterator[str], size: int) -> list[str]:
    taken = []
    while size > 0:
        taken.append(next(lines))
        size -= len(taken[-1]) + 1
    return taken


def write_all(folder: Path, size: int) -> None:
    """Each input has about `size` bytes."""
    maker = Maker()
    records = _first(maker.records(), size)
    files = {
        "prose.txt": _first(maker.prose(), size),
        "records.jsonl": records,
        "records.json": ["[" + ",\n".join(records) + "]"],
        "table.csv": _first(maker.table(), size),
        "amounts.txt": _first(maker.amounts(), size),
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    content = b"first"
    for number in range(size // 3000):
        if number % 10:
            content = maker.random.randbytes(maker.random.randint(1, 6000))
        path = folder / "tree" / str(number % 97) / f"{number}.bin"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
