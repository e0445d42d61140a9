"""Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5, or the time 0:12:30."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from antjam.core.instances.limits import Floats, quoted, refusal, warn
from antjam.core.instances.readers.degrees import is_angle

_SPACES = " '’\u00a0\u202f\u2009"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})++|\d++)"
    return re.compile(rf"[+−-]?(?:{whole}(?:[{decimal}]\d*+)?|[{decimal}]\d++)(?:[eE][+-]?\d++)?°?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_EITHER = re.compile(r"[+−-]?[1-9]\d{0,2}[.,]\d{3}")
_NO_THOUSANDS = re.compile(r"\d{4}|(?<!\d)0?\.|\.(?!\d{3})")
_WHOLE = re.compile(r"^[+-]?[1-9]\d*$", re.MULTILINE)
_BLANKS = {"", *"-–—−.x", "--", "na", "n/a", "nan", "null", "none", "inf"}
_BLANKS |= {"#n/a", "#value!", "#ref!", "#div/0!", "#name?", "#num!", "#null!", "#unsaved!"}
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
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


def is_cost(cell: str) -> bool:
    """Say whether a cell is a number, or a time as h:mm:ss."""
    return is_number(cell) or bool(_CLOCK.fullmatch(cell))


def is_coordinate(cell: str) -> bool:
    return is_number(cell) or is_angle(cell)


def is_value(cell: str) -> bool:
    return is_cost(cell) or is_angle(cell) or bool(split_pair(cell))


def split_pair(cell: str) -> list[str]:
    """Return the two coordinates in a cell such as "47.5, 8.5" or "POINT (8.5 47.5)", if any."""
    inner = re.sub(r"(?i)^(POINT ?)?[(\[] ?| ?[)\]]$", "", cell[:100])
    marks = () if is_coordinate(cell) else (", ", ";", ",", " ", "(?<=[NS]) ")
    halves = (re.split(mark, inner) for mark in marks)
    pairs = ([half.strip() for half in two] for two in halves if len(two) == 2)
    return next((pair for pair in pairs if all(map(is_coordinate, pair))), [])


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


def to_numbers(cells: str, decimal: str) -> Floats:
    """Convert cells, one to a line. What is no number with this mark becomes NaN."""
    if decimal == ":":
        return np.array(list(map(_minutes, cells.split("\n"))))
    plain = cells if decimal == "." else "_" if "." in cells else cells.replace(",", ".")
    with suppress(ValueError):
        if not _NOT_PLAIN.search(plain):
            return _finite([text or "nan" for text in plain.split("\n")])
    number, signs = _NUMBER[decimal], _UNGROUPED[decimal]
    texts = cells.split("\n")
    return _finite([text.translate(signs) if number.fullmatch(text) else "nan" for text in texts])


def roughly(cells: Sequence[str]) -> Floats:
    """Convert cells well enough to compare them, before their notation is settled."""
    text = "\n".join(cells)
    mark = "," if text.rfind(",") > text.rfind(".") else "."
    return to_numbers(text, ":" if ":" in text else mark)


def cost_mark(rows: Sequence[str], separator: str, place_of: Callable[[int], str]) -> str:
    """Find the decimal mark of costs, or ":" if they are times."""
    if any(":" in row and any(map(_CLOCK.fullmatch, row.split("\n"))) for row in rows):
        return ":"
    return decimal_mark(rows, separator, place_of)


def unit_of(mark: str) -> list[str]:
    return ["h:mm:ss as minutes"] if mark == ":" else []


def decimal_mark(
    rows: Sequence[str], separator: str, place_of: Callable[[int], str], *, degrees: bool = False
) -> str:
    """Find the decimal mark of `rows`, each with one cell to a line, or refuse to guess.

    One cell such as 10,5 or 0.125 settles it. Only 1,234 and 1.234 can be read both ways.
    """
    if separator != ";" and not any("," in row for row in rows):
        # All numbers may be like 950 or 1.200, and some of each.
        first = next((index for index, row in enumerate(rows) if "." in row), None)
        is_settled = degrees or any(map(_NO_THOUSANDS.search, rows))
        if first is not None and not is_settled and any(map(_WHOLE.search, rows)):
            cell = quoted(next(cell for cell in rows[first].split("\n") if "." in cell))
            way_out = "if points mark thousands, remove them"
            warn(place_of(first), f"{cell} is read as a decimal; {way_out}")
        return "."
    doubtful = None
    for index, row in enumerate(rows):
        for cell in row.split("\n") if "," in row or "." in row else ():
            if _EITHER.fullmatch(cell):
                doubtful = doubtful or (index, cell)
            elif "," in cell or "." in cell:
                for mark in (mark for mark in ".," if _NUMBER[mark].fullmatch(cell)):
                    return mark
    if doubtful is None:
        return "."
    index, cell = doubtful
    # Degrees have no thousands, and semicolons with three digits after every mark mean decimals.
    if degrees or (separator == ";" and not any(re.search(r"(?m)^[+-]?\d+$", row) for row in rows)):
        return cell[-4]
    fault = f"{quoted(cell)} may mean {cell[:-4]}{cell[-3:]} or {cell[:-4]}.{cell[-3:]}"
    way_out = "save numbers without thousands separators, and decimals with other than three digits"
    raise refusal(place_of(index), fault, way_out)


def _minutes(cell: str) -> float:
    """A plain number among times has no unit, so only 0 is taken."""
    if not (match := _CLOCK.fullmatch(cell)):
        return 0.0 if re.fullmatch(r"0+([.,:e]0+)?", cell) else math.nan
    days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
    return (days * 24 + hours) * 60 + minutes + seconds / 60


def _finite(texts: list[str]) -> Floats:
    values = np.array(texts, dtype=np.float64)
    values[np.isinf(values)] = math.nan
    return values
