from typing import Optional

Tree = Optional[list["Tree"]]


def tree(depth: int) -> Tree:
    return [tree(depth - 1), tree(depth - 1)] if depth else None


def nodes(t: Tree) -> int:
    return nodes(t[1]) + nodes(t[0]) + 1 if t else 0


print(sum(nodes(tree(12)) for _ in range(int(input()))))
