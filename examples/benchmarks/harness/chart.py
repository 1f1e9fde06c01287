"""Draws the standings as SVG: a small bar chart for each program."""

from collections.abc import Iterator
from html import escape

from .markdown import duration
from .speed import Standings, grouped
from .track import Result

COLUMNS = 3
MARGIN = 24
LABEL_WIDTH = 88
BAR_WIDTH = 130
PANEL_WIDTH = LABEL_WIDTH + BAR_WIDTH + 80
LINE = 18
INK, FAINT_INK, ACCENT, GREY, RULE = "#1f2328", "#59636e", "#0b62d6", "#b4bcc6", "#d8dee4"


def _text(x: float, y: float, text: str, fill: str, size: int = 12, style: str = "") -> str:
    return (
        f'<text x="{x:g}" y="{y:g}" font-size="{size}" fill="{fill}" {style}>{escape(text)}</text>'
    )


def _heading(x: float, y: float, text: str, size: int) -> str:
    return _text(x, y, text, INK, size, 'font-weight="bold"')


def _panel(x: int, y: int, name: str, results: dict[str, Result]) -> Iterator[str]:
    yield _heading(x, y, name, 12)
    fastest = min(result.seconds for result in results.values())
    left = x + LABEL_WIDTH
    for label, result in results.items():
        y += LINE
        ink, paint = (ACCENT, ACCENT) if label == "rppc" else (FAINT_INK, GREY)
        width = round(max(1, BAR_WIDTH * fastest / result.seconds), 1)
        yield _text(x, y, label, ink)
        yield f'<rect x="{left}" y="{y - 10}" width="{width:g}" height="12" fill="{paint}"/>'
        yield _text(left + width + 5, y, duration(result.seconds), ink, 11)


def draw(standings: Standings) -> str:
    width = 2 * MARGIN + COLUMNS * PANEL_WIDTH
    title = "Speed relative to the fastest on each program"
    parts = [
        _heading(MARGIN, 34, title, 17),
        _text(MARGIN, 54, "A longer bar is faster. The label is the best time.", FAINT_INK),
    ]
    y = 92
    for heading, group in grouped(standings).items():
        parts.append(_heading(MARGIN, y, heading, 14))
        parts.append(f'<path d="M{MARGIN} {y + 8}H{width - MARGIN}" stroke="{RULE}"/>')
        y += 30
        programs = list(group.items())
        for first in range(0, len(programs), COLUMNS):
            row = programs[first : first + COLUMNS]
            for column, (name, results) in enumerate(row):
                parts += _panel(MARGIN + column * PANEL_WIDTH, y, name, results)
            y += LINE * max(len(results) for _, results in row) + 32
        y += 6
    height = y - 14
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif">',
            f"<title>{title}</title>",
            '<rect width="100%" height="100%" fill="white"/>',
            *parts,
            "</svg>\n",
        ]
    )
