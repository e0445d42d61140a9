"""TSP, ATSP and CVRP files in the format of TSPLIB (G. Reinelt, 1991)."""

import re
from collections.abc import Sequence
from itertools import islice

from antjam.core.instances import limits
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import MAX_CITIES, Floats, quoted, refusal
from antjam.core.instances.readers.notation import counts_up, decimal_mark, to_numbers
from antjam.core.instances.readers.tsplib.demands import with_demands
from antjam.core.instances.readers.tsplib.keywords import Entry, has_vehicles, split_entries
from antjam.core.instances.readers.tsplib.weights import read_weights

# Each EDGE_WEIGHT_TYPE with its rule and its number of coordinates.
_TYPES = {f"{name}_{n}D": (Rule[name], n) for name in ("EUC", "MAN", "MAX") for n in (2, 3)}
_TYPES["CEIL_2D"] = (Rule.CEIL, 2)
_TYPES |= {name: (Rule[name], 2) for name in ("ATT", "GEO", "EXPLICIT")}
_REMARK = re.compile(r'[#"]|[^\W\d]')  # such as a city's name behind its coordinates
SIGNATURE = re.compile(
    r"^[^\S\n]*+(NODE_COORD_SECTION|EDGE_WEIGHT_\w+|TOUR_SECTION|DIMENSION *[:=])", re.I | re.M
)


def read_tsplib(place: str, text: str) -> Contents:
    """Read coordinates with their rule, or weights with their display data, and any demands."""
    entries = split_entries(place, text)
    contents = _cities(place, entries)
    return with_demands(place, contents, entries) if has_vehicles(entries) else contents


def _cities(place: str, entries: dict[str, Entry]) -> Contents:
    kind = _weight_type(place, entries)
    rule, axes = _TYPES[kind]
    size = _dimension(entries.get("DIMENSION"), matrix=rule == Rule.EXPLICIT)
    needed = "EDGE_WEIGHT_SECTION" if rule == Rule.EXPLICIT else "NODE_COORD_SECTION"
    if needed not in entries:
        raise refusal(place, f"the file ends without the {needed} that {kind} needs", "add it")
    if rule != Rule.EXPLICIT:
        if weights := entries.get("EDGE_WEIGHT_SECTION"):
            fault = f"an EDGE_WEIGHT_SECTION, though EDGE_WEIGHT_TYPE is {kind}"
            raise refusal(weights.at, fault, "write EXPLICIT to use these weights, or remove them")
        points, ids = _points(entries[needed], size, axes)
        return Contents(rule, points, None, ids, (f"TSPLIB {kind}",))

    costs = read_weights(place, entries, size)
    contents = Contents(rule, costs, None, range(1, len(costs) + 1), (f"TSPLIB {kind}",))
    drawn = entries.get("DISPLAY_DATA_SECTION") or entries.get("NODE_COORD_SECTION")
    if drawn is None or not drawn.text.strip():
        return contents
    axes = 3 if len(next(drawn.lines())[1]) == 4 else 2
    return contents._replace(display=_points(drawn, len(costs), axes)[0])


def _weight_type(place: str, entries: dict[str, Entry]) -> str:
    entry = entries.get("EDGE_WEIGHT_TYPE")
    if entry is None and "EDGE_WEIGHT_SECTION" in entries:
        return "EXPLICIT"
    if entry is None:
        fault = "EDGE_WEIGHT_TYPE is missing, so the distances are unknown"
        raise refusal(place, fault, 'add a line such as "EDGE_WEIGHT_TYPE : EUC_2D"')
    if entry.word not in _TYPES:
        fault = f"EDGE_WEIGHT_TYPE {quoted(entry.word)} is not supported"
        raise refusal(entry.at, fault, f"choose from {', '.join(_TYPES)}")
    return entry.word


def _dimension(entry: Entry | None, *, matrix: bool) -> int | None:
    if entry is None:
        return None
    if not (match := re.fullmatch(r"\+?([0-9]+)(\.0*)?", entry.word)):
        raise refusal(entry.at, f"DIMENSION is {quoted(entry.word)}", "give the number of cities")
    limits.check_size(f"{entry.at}, DIMENSION", int(match[1]), matrix=matrix)
    return int(match[1])


def _points(section: Entry, size: int | None, axes: int) -> tuple[Floats, Sequence[object]]:
    """Read lines of an id and `axes` coordinates. Return both, in the order of the ids."""
    rows = list(islice(section.lines(), MAX_CITIES + 2))
    if rows and rows[-1][1] == ["-1"]:
        rows.pop()
    if len(rows) > MAX_CITIES:
        raise limits.too_many_cities(section.at, f"more than {MAX_CITIES:,} lines of coordinates")
    if all(len(fields) == axes for _, fields in rows) and not counts_up([f[0] for _, f in rows]):
        rows = [(at, [str(city), *fields]) for city, (at, fields) in enumerate(rows, 1)]
    for at, fields in rows:
        if len(fields) <= axes or (fields[axes + 1 :] and not _REMARK.match(fields[axes + 1])):
            way_out = f"each line needs an id and the {axes} coordinates of its EDGE_WEIGHT_TYPE"
            raise refusal(at, f"{quoted(' '.join(fields))} is not a city", way_out)
    if size not in (None, len(rows)):
        fault = f"DIMENSION is {size}, but the section lists {len(rows)} cities"
        raise refusal(section.at, fault, "complete the file, or correct DIMENSION")
    limits.check_size(section.place, len(rows), matrix=False)

    cells = ["\n".join(fields[1 : axes + 1]) for _, fields in rows]
    mark = decimal_mark(cells, " ", lambda index: rows[index][0])
    points, order = to_numbers("\n".join(cells), mark).reshape(-1, axes), _order_of_ids(rows)

    def locate(row: int, axis: int) -> tuple[str, str]:
        return f"{rows[row][0]}: city {rows[row][1][0]}", rows[row][1][axis + 1]

    limits.check_coordinates(points, locate, degrees=False)
    ids = [rows[row][1][0] for row in order]
    is_counted = ids[0].isdecimal() and counts_up(ids)
    return points[order], range(int(ids[0]), int(ids[0]) + len(ids)) if is_counted else tuple(ids)


def _order_of_ids(rows: list[tuple[str, list[str]]]) -> list[int]:
    row_of: dict[float, int] = {}
    for row, number in enumerate(to_numbers("\n".join(f[0] for _, f in rows), ".").tolist()):
        at, (name, *_) = rows[row]
        if not number.is_integer():
            raise refusal(at, f"the id {quoted(name)} must be whole", "number the cities from 1")
        if row_of.setdefault(number, row) != row:
            raise refusal(at, f"the id {name[:20]} is used twice", "give each city its own")
    return [row_of[number] for number in sorted(row_of)]
