import sys
from collections import Counter


def main() -> None:
    *flags, name = sys.argv[1:]
    file = open(name, encoding="utf-8-sig")
    if "-f" in flags:
        counts = Counter(
            word.strip(".,;:!?\"'()[]") for line in file for word in line.lower().split()
        )
        del counts[""]
        for word, count in sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:10]:
            print(f"{count:7} {word}")
        return
    lines = words = characters = 0
    for line in file:
        lines += line.endswith("\n")
        words += len(line.split())
        characters += len(line)
    print(f"{lines:7} {words:7} {characters:7} {name}")


main()
