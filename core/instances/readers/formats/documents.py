"""JSON: GeoJSON points, the answers of OSRM's and Valhalla's matrix services, and plain tables."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents, NoTableError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import MAX_CELLS, check_costs, check_size, quoted, warn
from antjam.core.instances.readers import words
from antjam.core.instances.readers.formats.characters import Text
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.order import is_sure
from antjam.core.instances.readers.table import Part, Table, as_cell

# EPSG's codes of degrees lie from 4100 to 4999, but for a few projections and some newer datums.
_IN_DEGREES = re.compile(
    r"CRS:?(84|83|27)|WGS ?84\W*$|longlat|\b(?!4647|4839)(4[1-9]\d\d|6318|6668|6706|7844)\b", re.I
)
_SCALARS = (str, int, float)


def read_json(place: str, text: Text, hints: Hints, *, must: bool) -> list[Part]:
    """Return nothing for text that is no JSON and need not be. Fences and comments are refused."""
    if (start := text.start[:100].lstrip()[:1]) not in ("[", "{", "`", "/"):
        return []
    try:
        return _parts(place, json.loads(text.whole), hints)
    except (json.JSONDecodeError, RecursionError) as error:
        if not must and start != "{":
            return []
        raise InputError(f"{place} is not valid JSON: {error}; save one whole document") from None
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{place}: this JSON lacks a part or has an odd one ({error!r})") from None


def _parts(place: str, document: Any, hints: Hints) -> list[Part]:
    fields, service = document, "OSRM" if "code" in document else "JSON"
    match document:
        case {"type": "FeatureCollection" | "Feature" | "MultiPoint"}:
            return [_points(place, document, hints)]
        case {"sources_to_targets": fields}:
            service = "Valhalla"
            if isinstance(fields, list):
                fields = {n: [[c[n] for c in row] for row in fields] for n in ("time", "distance")}
        case {"code": str(code)} if code != "Ok":
            raise InputError(f"{place}: the service answered {quoted(code)}; ask it again")
        case {"columns": list(names), "data": list(rows)}:  # pandas' orient="split"
            labels = document.get("index", range(len(rows)))
            rows = [[labels[at], *row] for at, row in enumerate(rows)]
            return [Part(place, _table(place, [["index", *names], *rows]))]
    found: dict[str, list[tuple[str, Any]]] = {}
    for name, period, rows in _matrices(fields):
        found.setdefault(name, []).append((period, rows))
    if hints.for_replay and "cost" not in hints.columns and len(found) > 1 and is_sure([*found]):
        found = {"": [(f"{name} {at}".strip(), rows) for name in found for at, rows in found[name]]}
    if not found:
        return [Part(place, _table(place, _records(place, document)))]
    name, parts = _chosen(place, found, hints), []
    facts = [f"{service} matrix {quoted(name)}"] if name else []
    for period, rows in found[name]:
        at = f"{place}, period {quoted(period)}" if period else place
        rows, way = _edges(rows, hints) if isinstance(rows, dict) else (rows, [])
        is_plain = name and isinstance(rows[0], list) and ":" not in str(rows[0][1])  # no h:mm:ss
        content = _routed(at, name, rows, document) if is_plain else _table(at, rows)
        parts.append(Part(at, content, facts + way, period, name))
    return parts


def _matrices(node: Any, name: str = "", period: str = "") -> Iterator[tuple[str, str, Any]]:
    """Find each matrix. Of the keys that lead to it, some name it and some tell its period."""
    if isinstance(node, list) and node and isinstance(first := node[0], list | dict):
        inside = first.values() if isinstance(first, dict) else first[:1]
        if any(isinstance(item, list | dict) for item in inside):
            for at, item in enumerate(node):
                own = filter(words.is_period, item) if type(item) is dict else ()
                label = next((as_cell(item[k]) for k in own if type(item[k]) in _SCALARS), at)
                yield from _matrices(item, name, f"{period} {label}".strip())
        elif isinstance(first, list):
            is_at_top = not (period or "." in name)  # further down, only a square is surely one
            if not name or (first[2:] and (is_at_top or len(first) == len(node))):
                yield name, period, node
    elif isinstance(node, dict) and _are_pairs(node):
        yield name, period, node
    elif isinstance(node, dict):
        inner = {key: item for key, item in node.items() if isinstance(item, list | dict)}
        are_periods = name and len(inner) > 1 and is_sure(list(inner))
        for key, item in inner.items():
            if are_periods:
                yield from _matrices(item, name, f"{period} {key}".strip())
            elif key not in ("shapes", "sources", "targets", "fallback_speed_cells"):
                yield from _matrices(item, f"{name}.{key}" if name else key, period)


def _are_pairs(node: dict[str, Any]) -> bool:
    """Say whether an object holds objects with much the same keys as its own."""
    if len(node) < 2 or not all(isinstance(row, dict) for row in node.values()):
        return False
    inner = set(map(words.folded, set().union(*node.values())))
    return 2 * len(inner.intersection(map(words.folded, node))) >= len(node)


def _edges(node: dict[str, Any], hints: Hints) -> tuple[list[dict[str, Any]], list[str]]:
    """List the costs in an object of objects, and say which way they lead, if that matters."""
    costs = {(a, b): cost for a, row in node.items() for b, cost in row.items()}
    outer, inner = ("outer", "inner") if "from" in hints.columns else ("from", "to")
    named = {ends: cost if type(cost) is dict else {"cost": cost} for ends, cost in costs.items()}
    records = [{outer: a, inner: b} | own for (a, b), own in named.items()]
    if "from" in hints.columns or all(costs.get((b, a), c) == c for (a, b), c in costs.items()):
        return records, []
    other = hints.override(**hints.columns, from_="inner", to="outer")
    return records, [f"from outer key to inner (for pandas' default, the reverse, write {other})"]


def _chosen(place: str, found: dict[str, list[tuple[str, Any]]], hints: Hints) -> str:
    """A replay takes the matrices by period, and an instance the one at the top."""
    first, *others = found
    if not others and (not first or isinstance(found[first][0][1], dict)):
        return first  # `cost` may be for a column of its table
    wanted = [name for name, own in found.items() if bool(own[0][0]) == hints.for_replay]
    wanted = [name for name in wanted if "." not in name] or wanted
    if len(below := [n for n in found if n.startswith(f"{hints.columns.get('cost')}.")]) == 1:
        return below[0]
    if "cost" in hints.columns or len(wanted) != 1 or not others:
        return hints.chosen(place, found, "cost", "cost")
    left = " and ".join(quoted(name) for name in found if name != wanted[0])
    way_out = f"to confirm that, write {hints.override(cost=wanted[0])}"
    warn(place, f"the costs {quoted(wanted[0])} are taken, and {left} left out; {way_out}")
    return wanted[0]


def _records(place: str, document: Any) -> Any:
    """Return a document's records. In an object, they must be all that it holds, and be stops."""
    if isinstance(document, list) and document and isinstance(document[0], list | dict):
        return document
    inner = document.items() if isinstance(document, dict) else ()
    found = {key: item for key, item in inner if isinstance(item, list | dict)}
    if words.names_axes([*found]) or words.names_ends([*found]):  # by column, as pandas writes
        columns = [c if isinstance(c, dict) else dict(enumerate(c)) for c in found.values()]
        if len(set(map(len, columns))) == 1:
            return [["", *found], *([key, *(c[key] for c in columns)] for key in columns[0])]
    records: Any = [{"": key} | item for key, item in found.items() if isinstance(item, dict)]
    if len(records) < len(found):  # there is a list
        records = found.popitem()[1] if len(found) == 1 else []
    if not (records and isinstance(records[0], dict) and words.names_axes(list(records[0]))):
        fault = "this JSON holds no table, no matrix and no GeoJSON points"
        raise NoTableError(f"{place}: {fault}; save its table as CSV")
    return records


def _table(place: str, rows: Any) -> Table:
    """Take a list of rows or of records."""
    if isinstance(rows[0], dict):
        names = list(dict.fromkeys(name for row in rows for name in row))
        if len(names) * len(rows) > MAX_CELLS:
            raise InputError(f"{place}: its records make more than {MAX_CELLS:,} cells; use CSV")
        rows = [names, *([row.get(name) for name in names] for row in rows)]
    elif not all(isinstance(row, list) for row in rows):
        raise TypeError("a row is no list")
    # A blank would let a row seem shorter than it is.
    return Table(place, lambda: (["null" if v is None else v for v in row] for row in rows))


def _points(place: str, document: dict[str, Any], hints: Hints) -> Part:
    rows, further, crs = [], [], document.get("crs")
    for number, feature in enumerate(document.get("features", [document]), 1):
        geometry, about = feature.get("geometry", feature) or {}, feature.get("properties") or {}
        if (kind := geometry.get("type")) not in ("Point", "MultiPoint"):
            fault = f"its geometry is {kind or 'null'}"
            raise InputError(f"{place}, feature {number}: {fault}; give only points")
        keys = [key for key in about if key == hints.columns.get("name")]
        keys += [*filter(words.is_naming, about), *filter(words.is_numbering, about)]
        name = about[keys[0]] if keys else feature.get("id")
        points = [geometry["coordinates"]] if kind == "Point" else geometry["coordinates"]
        rows += [[name, point[0], point[1]] for point in points]
        further += [about] * len(points)
        crs = crs or feature.get("crs") or geometry.get("crs")
    # Only the older GeoJSON names a reference system, and only with one may it be a projection.
    crs = " ".join(map(str, crs.get("properties", {}).values())) if isinstance(crs, dict) else crs
    is_large = "crs" in document and any(abs(float(v)) > 360 for row in rows for v in row[1:])
    is_plane = is_large or (crs and not _IN_DEGREES.search(str(crs)))
    header = [hints.columns.get("name", "name"), *(("x", "y") if is_plane else ("lon", "lat"))]
    if hints.has_vehicles or hints.service:  # these are among the properties
        keys = list(dict.fromkeys(key for about in further for key in about))
        keys = [key for key in keys if key not in header and not words.axis_of(key)][:50]
        header += keys
        rows = [[*row, *map(about.get, keys)] for row, about in zip(rows, further, strict=True)]
    table = Table(f"{place}, as a table", lambda: [header, *rows])
    return Part(place, table, ["GeoJSON points" + f" in the crs {quoted(str(crs))}" * bool(crs)])


def _routed(place: str, field: str, rows: list[Any], document: Any) -> Contents:
    """Read a plain matrix, with the places that a routing service snapped the cities to."""
    about = document if isinstance(document, dict) else {}
    sources = _places(about.get("sources"))
    targets = _places(about.get("destinations") or about.get("targets"))
    if {len(row) for row in rows} != {len(rows)} or (sources and targets and sources != targets):
        fault = f"its {len(rows):,} sources are not its {len(rows[0]):,} destinations"
        raise InputError(f"{place}: {fault}; ask for the same places as both, in the same order")
    check_size(place, len(rows), matrix=True)
    # The name beside OSRM's "location" is that of the street there.
    stops = (s for s in about.get("sources", ()) if isinstance(s, dict) and "location" not in s)
    names = tuple(str(stop.get("name", "")) for stop in stops)
    names = names if len(set(names) - {""}) == len(rows) else ()
    costs = np.array([[v if type(v) in (int, float) else None for v in r] for r in rows], float)

    def locate(i: int, j: int) -> tuple[str, str]:
        return f"{place}: the cost from city {i + 1} to city {j + 1}", json.dumps(rows[i][j])

    check_costs(costs, locate)
    display = np.array(sources) if len(sources) == len(rows) else None
    estimated = len(about.get("fallback_speed_cells") or ())
    facts = (f"{estimated:,} costs are straight-line estimates",) if estimated else ()
    is_served = not about.keys().isdisjoint({"code", "sources", "sources_to_targets"})
    unit = "seconds" if is_served and field in ("durations", "time") else ""
    return Contents(
        Rule.EXPLICIT,
        costs,
        display,
        names,
        facts,
        measure=field,
        unit=unit,
        is_on_globe=display is not None,
    )


def _places(entries: Any) -> list[tuple[float, float]]:
    """Return longitudes and latitudes, or nothing unless all are there."""
    try:
        flat = entries[0] if isinstance(entries[0], list) else entries  # as an older Valhalla has
        points = (e["location"] if "location" in e else (e["lon"], e["lat"]) for e in flat)
        return [(float(east), float(north)) for east, north in points]
    except (LookupError, TypeError, ValueError):
        return []
