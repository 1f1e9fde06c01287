import hashlib
import os
import sys
from collections import defaultdict


def main() -> None:
    by_size = defaultdict(list)
    for folder, _, names in os.walk(sys.argv[1]):
        for name in names:
            path = os.path.join(folder, name)
            if not os.path.islink(path) and os.path.isfile(path):
                by_size[os.path.getsize(path)].append(path)
    for size, paths in sorted(by_size.items(), reverse=True):
        by_digest = defaultdict(list)
        for path in sorted(paths) if size and len(paths) > 1 else []:
            with open(path, "rb") as file:
                by_digest[hashlib.sha256(file.read()).digest()].append(path)
        for group in by_digest.values():
            if len(group) > 1:
                print(*group, sep="\n", end="\n\n")


main()
