import sys


def main() -> None:
    *flags, wanted, name = sys.argv[1:]
    fold = "-i" in flags
    wanted = wanted.casefold() if fold else wanted
    for number, line in enumerate(open(name, encoding="utf-8-sig"), 1):
        if wanted in (line.casefold() if fold else line):
            sys.stdout.write(f"{number}:{line}")


main()
