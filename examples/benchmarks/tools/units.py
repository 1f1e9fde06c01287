import sys

METRES = {"km": 1000, "mi": 1609.344}


def main() -> None:
    source, target = METRES[sys.argv[1]], METRES[sys.argv[2]]
    for line in sys.stdin:
        if line.strip():
            sys.stdout.write(f"{float(line) * source / target:.10g}\n")


main()
