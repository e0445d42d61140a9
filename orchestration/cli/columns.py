"""Plain columns: a rich table would fold long labels, and takes a millisecond a row."""

from collections.abc import Iterable, Sequence

from antjam.core.parameters import show
from antjam.orchestration.terminal import printable


def in_columns(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> list[str]:
    cells = [["-" if value is None else printable(show(value)) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in [headings, *cells]]
