TEXT = "Sphinx of black quartz, judge my vow; How vexingly quick Daft Zebras jump. " * 200


def encipher(char: str, shift: int) -> str:
    base = 97 if char.islower() else 65 if char.isupper() else 0
    return chr((ord(char) - base + shift) % 26 + base) if base else char


def main(n: int) -> None:
    counts: dict[str, int] = {}
    for shift in range(n):
        for char in "".join([encipher(char, shift) for char in TEXT]):
            if char.isalpha():
                counts[char.lower()] = counts.get(char.lower(), 0) + 1
    print(counts["e"])
    print(max(counts.values()))


main(int(input()))
