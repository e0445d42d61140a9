"""TSP and ATSP files in the format of TSPLIB (G. Reinelt, 1991)."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import (
    MAX_CITIES,
    check_coordinates,
    check_size,
    quoted,
    too_many_cities,
)
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.notation import counts_up, decimal_mark, to_numbers
from antjam.core.instances.readers.tsplib.keywords import Entry, split_entries
from antjam.core.instances.readers.tsplib.weights import read_weights

# Each EDGE_WEIGHT_TYPE with its rule and its number of coordinates.
_TYPES = {
    "EUC_2D": (Rule.EUC, 2),
    "EUC_3D": (Rule.EUC, 3),
    "MAN_2D": (Rule.MAN, 2),
    "MAN_3D": (Rule.MAN, 3),
    "MAX_2D": (Rule.MAX, 2),
    "MAX_3D": (Rule.MAX, 3),
    "CEIL_2D": (Rule.CEIL, 2),
    "ATT": (Rule.ATT, 2),
    "GEO": (Rule.GEO, 2),
    "EXPLICIT": (Rule.EXPLICIT, 2),
}
_REMARK = re.compile(r'[#"]|[^\W\d]')  # such as a city's name behind its coordinates
_SIGNATURE = re.compile(
    r"^[^\S\n]*+(NODE_COORD_SECTION|EDGE_WEIGHT_\w+|TOUR_SECTION|DIMENSION *[:=])", re.I | re.M
)


def is_tsplib(text: str) -> bool:
    return bool(_SIGNATURE.search(text))


def read_tsplib(place: str, text: str) -> Problem:
    """Read coordinates with their rule, or weights with their display data."""
    entries = split_entries(place, text)
    kind = _weight_type(place, entries)
    rule, axes = _TYPES[kind]
    size = _dimension(place, entries.get("DIMENSION"), matrix=rule == Rule.EXPLICIT)
    needed = "EDGE_WEIGHT_SECTION" if rule == Rule.EXPLICIT else "NODE_COORD_SECTION"
    if needed not in entries:
        raise InputError(f"{place}: the file ends without the {needed} that {kind} needs")

    if rule != Rule.EXPLICIT:
        if weights := entries.get("EDGE_WEIGHT_SECTION"):
            raise InputError(
                f"{place}, line {weights.line}: an EDGE_WEIGHT_SECTION, though EDGE_WEIGHT_TYPE is "
                f"{kind}; write EXPLICIT to use these weights, or remove them"
            )
        points, ids = _points(place, entries[needed], size, axes)
        return Problem(rule, points, None, ids, (f"TSPLIB {kind}",))

    costs = read_weights(place, entries, size)
    problem = Problem(rule, costs, None, range(1, len(costs) + 1), (f"TSPLIB {kind}",))
    drawn = entries.get("DISPLAY_DATA_SECTION") or entries.get("NODE_COORD_SECTION")
    if drawn is None or not drawn.text.strip():
        return problem
    axes = 3 if len(next(drawn.lines())[1]) == 4 else 2
    return problem._replace(display=_points(place, drawn, len(costs), axes)[0])


def _weight_type(place: str, entries: dict[str, Entry]) -> str:
    entry = entries.get("EDGE_WEIGHT_TYPE")
    if entry is None and "EDGE_WEIGHT_SECTION" in entries:
        return "EXPLICIT"
    if entry is None:
        raise InputError(
            f"{place}: EDGE_WEIGHT_TYPE is missing, so the distances are unknown; "
            'add a line such as "EDGE_WEIGHT_TYPE : EUC_2D"'
        )
    if entry.word not in _TYPES:
        raise InputError(
            f"{place}, line {entry.line}: EDGE_WEIGHT_TYPE {quoted(entry.word)} is not supported; "
            f"choose from {', '.join(_TYPES)}"
        )
    return entry.word


def _dimension(place: str, entry: Entry | None, *, matrix: bool) -> int | None:
    if entry is None:
        return None
    place = f"{place}, line {entry.line}"
    if not (match := re.fullmatch(r"\+?([0-9]+)(\.0*)?", entry.word)):
        raise InputError(f"{place}: DIMENSION is {quoted(entry.word)}; give the number of cities")
    check_size(f"{place}, DIMENSION", int(match[1]), matrix=matrix)
    return int(match[1])


def _points(
    place: str, section: Entry, size: int | None, axes: int
) -> tuple[NDArray[np.float64], Sequence[object]]:
    """Read lines of an id and `axes` coordinates. Return both, in the order of the ids."""
    rows = list(islice(section.lines(), MAX_CITIES + 2))
    if rows and rows[-1][1] == ["-1"]:
        rows.pop()
    if len(rows) > MAX_CITIES:
        raise too_many_cities(place, f"more than {MAX_CITIES:,} lines of coordinates")
    if all(len(fields) == axes for _, fields in rows) and not counts_up([f[0] for _, f in rows]):
        rows = [(line, [str(city), *fields]) for city, (line, fields) in enumerate(rows, 1)]
    for line, fields in rows:
        if len(fields) > axes + 1 and _REMARK.match(fields[axes + 1]):
            del fields[axes + 1 :]
        if len(fields) != axes + 1:
            raise InputError(
                f"{place}, line {line}: {quoted(' '.join(fields))} is not a city; each line needs "
                f"an id and the {axes} coordinates that EDGE_WEIGHT_TYPE asks for"
            )
    if size not in (None, len(rows)):
        raise InputError(
            f"{place}, line {section.line}: DIMENSION is {size}, but the section lists "
            f"{len(rows)} cities; complete the file, or correct DIMENSION"
        )
    check_size(place, len(rows), matrix=False)

    cells = ["\n".join(fields[1:]) for _, fields in rows]
    mark = decimal_mark(cells, " ", lambda index: f"{place}, line {rows[index][0]}")
    points = to_numbers("\n".join(cells), mark).reshape(-1, axes)

    def locate(row: int, axis: int) -> tuple[str, str]:
        line, fields = rows[row]
        return f"{place}, line {line}: city {fields[0]}", fields[axis + 1]

    order = _order_of_ids(place, rows)
    check_coordinates(points, locate, degrees=False)
    ids = [rows[row][1][0] for row in order]
    is_counted = ids[0].isdecimal() and counts_up(ids)
    return points[order], range(int(ids[0]), int(ids[0]) + len(ids)) if is_counted else tuple(ids)


def _order_of_ids(place: str, rows: list[tuple[int, list[str]]]) -> NDArray[np.intp]:
    ids = to_numbers("\n".join(fields[0] for _, fields in rows), ".")
    line_of: dict[float, int] = {}
    for number, (line, fields) in zip(ids.tolist(), rows, strict=True):
        if not number.is_integer():
            raise InputError(f"{place}, line {line}: the id {quoted(fields[0])} must be whole")
        if line_of.setdefault(number, line) != line:
            raise InputError(
                f"{place}, line {line}: the id {fields[0][:20]} is used twice, first on line "
                f"{line_of[number]}; give each city its own"
            )
    return np.argsort(ids)
