"""Tables, and the numbers in them."""

from collections.abc import Iterable, Sequence
from math import floor, log10


def figure(value: float, digits: int = 3) -> str:
    """At least so many significant digits, and never an exponent."""
    magnitude = floor(log10(float(f"{value:.{digits}g}"))) if value else 0
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 0.9995 else f"{figure(seconds * 1000)} ms"


def megabytes(size: int) -> str:
    return f"{figure(size / 1e6)} MB"


def times(ratio: float) -> str:
    return f"{figure(ratio)}×"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A heading and a table whose columns after the first hold numbers."""
    rule = ["---", *["---:"] * (len(header) - 1)]
    lines = [f"| {' | '.join(cells)} |" for cells in [header, rule, *rows]]
    return "\n".join([f"### {title}", "", *lines, ""])
