"""Latitudes and longitudes as people write them: 47.56°, 47,56 N, S 33°32.4' or 44°08'27"N."""

import math
import re
from collections.abc import Sequence

import numpy as np

from antjam.core.instances.limits import Floats

_PART = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWO])? ?(?P<sign>[+-])?(?P<degrees>{_PART}) ?(?:[°º˚d:] ?)?"
    rf"(?:(?<![\d.,])(?P<minutes>{_PART}) ?(?:['′’´m:] ?)?"
    rf"(?:(?<![\d.,])(?P<seconds>{_PART}) ?(?:[\"″”]|''|′′|’’|(?-i:s)(?= ?[NSEWO]))? ?)?)?"
    r"(?P<after>[NSEWO])?",
    re.IGNORECASE,
)
_MARKED = re.compile(r"[°º˚]|^[NSEWO] ?\d+[ .,]\d|\d[ .,:]\d.*[NSEWO]$", re.IGNORECASE)
LETTERS = {"latitude": "NS", "longitude": "EWO"}


def is_angle(cell: str) -> bool:
    """Say whether a cell can only be degrees, as it has their sign or a hemisphere."""
    return bool(_ANGLE.fullmatch(cell) and _MARKED.search(cell))


def axes_by_content(one: Sequence[str], other: Sequence[str]) -> list[str]:
    """Tell latitudes from longitudes by their letters, or by a value beyond 90, if that can be."""

    def eastness(cells: Sequence[str]) -> int:
        if letters := "".join(map(_letter, cells)):
            return (not letters.strip("EWO")) - (not letters.strip("NS"))
        return int((np.abs(to_degrees(cells, "longitude")) > 90).any())

    order = np.sign(eastness(other) - eastness(one))
    return ["latitude", "longitude"][::order] if order else []


def meaning_of_o(cells: Sequence[str], header: str) -> str | None:
    """Return what an O stands for: Ost and oost are east, but ouest, oeste and ovest are west."""
    letters = set(map(_letter, cells))
    if "O" not in letters or "W" in letters or re.search("l(ä|ae?)nge|lengte", header, re.I):
        return "E"
    return "W" if "E" in letters else None


def to_degrees(cells: Sequence[str], axis: str, o: str = "E") -> Floats:
    """Convert cells. What is no angle on this axis becomes NaN."""
    return np.array([_value(cell, LETTERS[axis], o) for cell in cells])


def _letter(cell: str) -> str:
    match = _ANGLE.fullmatch(cell)
    return ((match["before"] or "") + (match["after"] or "")).upper() if match else ""


def _value(cell: str, letters: str, o: str) -> float:
    match, letter = _ANGLE.fullmatch(cell), _letter(cell)
    if not match or letter not in ("", *letters) or (letter and match["sign"]):
        return math.nan
    written = filter(None, match.group("degrees", "minutes", "seconds"))
    parts = [float(part.replace(",", ".")) for part in written]
    if any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]):
        return math.nan
    is_negative = match["sign"] == "-" or letter.replace("O", o) in ("S", "W")
    return (-1 if is_negative else 1) * sum(part / 60**at for at, part in enumerate(parts))
