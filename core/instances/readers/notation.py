"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 or 1 234,5."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.limits import quoted

_SPACES = " '’\u00a0\u202f\u2009"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})++|\d++)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*+)?|[{decimal}]\d++)(?:[eE][+-]?\d++)?°?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_BLANKS = {
    "",
    "-",
    "--",
    "–",
    "—",
    "−",
    ".",
    "x",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "inf",
}
_NOT_PLAIN = re.compile(r"[^0-9eE.+\-\n]")
_UNGROUPED = {
    ".": str.maketrans("", "", f",°{_SPACES}"),
    ",": str.maketrans(",", ".", f".°{_SPACES}"),
}


def is_number(cell: str) -> bool:
    """Say whether a cell is a number in any notation."""
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_blank(cell: str) -> bool:
    """Say whether a cell is empty, or holds what programs write for that."""
    return cell.lower() in _BLANKS


def counts_up(cells: Sequence[str]) -> bool:
    """Say whether cells are consecutive whole numbers, as the ids of cities are."""
    ids = to_numbers("\n".join(cells), ".") if cells else np.empty(0)
    return bool(len(ids) and ids[0] % 1 == 0 and (np.diff(ids) == 1).all())


def to_numbers(cells: str, decimal: str) -> NDArray[np.float64]:
    """Convert cells, one to a line. What is no number with this decimal mark becomes NaN."""
    plain = cells if decimal == "." else "_" if "." in cells else cells.replace(",", ".")
    with suppress(ValueError):
        if not _NOT_PLAIN.search(plain):
            return _finite(np.array(plain.split("\n"), dtype=np.float64))
    number, ungrouped = _NUMBER[decimal], _UNGROUPED[decimal]
    values = [
        float(cell.translate(ungrouped)) if number.fullmatch(cell) else math.nan
        for cell in cells.split("\n")
    ]
    return _finite(np.array(values))


def decimal_mark(
    rows: Sequence[str], separator: str, place_of: Callable[[int], str], *, degrees: bool = False
) -> str:
    """Find the decimal mark of `rows`, each with one cell to a line, or refuse to guess.

    One cell such as 10,5 or 0.125 settles it. Only 1,234 and 1.234 can be read both ways.
    """
    if separator != ";" and not any("," in row for row in rows):
        return "."
    doubtful = None
    has_whole_numbers = False
    for index, row in enumerate(rows):
        if "," not in row and "." not in row:
            has_whole_numbers |= any(map(str.isdigit, row.split("\n")))
            continue
        for cell in row.split("\n"):
            if _EITHER.fullmatch(cell):
                doubtful = doubtful or (index, cell)
            elif "," not in cell and "." not in cell:
                has_whole_numbers |= cell.lstrip("+-").isdigit()
            elif marks := [mark for mark in ".," if _NUMBER[mark].fullmatch(cell)]:
                return marks[0]
    if doubtful is None:
        return "."
    index, cell = doubtful
    # Degrees have no thousands, and semicolons with three digits after every mark mean decimals.
    if degrees or (separator == ";" and not has_whole_numbers):
        return cell[-4]
    whole, decimal = cell[:-4] + cell[-3:], f"{cell[:-4]}.{cell[-3:]}"
    raise InputError(
        f"{place_of(index)}: {quoted(cell)} may mean {whole} or {decimal}; save the numbers "
        "without thousands separators, and decimals with other than three digits"
    )


def _finite(values: NDArray[np.float64]) -> NDArray[np.float64]:
    values[np.isinf(values)] = math.nan
    return values
