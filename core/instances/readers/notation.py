"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 or 1 234,5."""

import math
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError, InputWarning
from antjam.core.instances.limits import quoted

_SPACES = " '’\u00a0\u202f\u2009"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})++|\d++)"
    return re.compile(rf"[+−-]?(?:{whole}(?:[{decimal}]\d*+)?|[{decimal}]\d++)(?:[eE][+-]?\d++)?°?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_EITHER = re.compile(r"[+−-]?[1-9]\d{0,2}[.,]\d{3}")
_NO_THOUSANDS = re.compile(r"\d{4}|(?<!\d)0?\.|\.(?!\d{3})")
_WHOLE = re.compile(r"^[+-]?[1-9]\d*$", re.MULTILINE)
_BLANKS = {"", *"-–—−.x", "--", "na", "n/a", "#n/a", "nan", "null", "none", "inf"}
_MEASURE = re.compile(
    r"(\d+ days?,? )?\d+(:\d\d){1,2}(\.\d+)?|P\d*D?T[\d.HMS]+|[$€£] ?[\d.,]+|\{.*"
    r"|(\d[\d.,]*+ ?([dhms€'′]|km|mi(n[a-z]*|les?)?|se[ck][a-z]*|h(ou)?rs?|days?|std)\.? ?)+\d*",
    re.IGNORECASE,
)
_NOT_PLAIN = re.compile(r"[^0-9eE.+\-\n]")
_UNGROUPED = {
    ".": str.maketrans("−", "-", f",°{_SPACES}"),
    ",": str.maketrans(",−", ".-", f".°{_SPACES}"),
}


def is_number(cell: str) -> bool:
    """Say whether a cell is a number in any notation."""
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_blank(cell: str) -> bool:
    """Say whether a cell is empty, or holds what programs write for that."""
    return cell.lower() in _BLANKS


def is_measure(cell: str) -> bool:
    """Say whether a cell is a cost but no number: 0:12:30, 12 mins, or networkx's {'weight': 3}."""
    return bool(_MEASURE.fullmatch(cell))


def as_id(cell: str) -> str:
    """Write the id 7.0 as 7, since a column of ids easily turns into floats."""
    return cell[:-2] if cell.endswith(".0") and cell[:-2].isdecimal() else cell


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
        if not degrees and (index := _like_thousands(rows)) is not None:
            cell = next(cell for cell in rows[index].split("\n") if "." in cell)
            note = f"{quoted(cell)} is read as a decimal; if points mark thousands, remove them"
            warnings.warn(f"{place_of(index)}: {note}", InputWarning, stacklevel=1)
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


def _like_thousands(rows: Sequence[str]) -> int | None:
    """Return the first row with a point, if all numbers are like 950 or 1.200, and some of each."""
    first = next((index for index, row in enumerate(rows) if "." in row), None)
    is_settled = first is None or any(map(_NO_THOUSANDS.search, rows))
    return None if is_settled or not any(map(_WHOLE.search, rows)) else first


def _finite(values: NDArray[np.float64]) -> NDArray[np.float64]:
    values[np.isinf(values)] = math.nan
    return values
