"""JSON: GeoJSON points, the answers of OSRM's and Valhalla's matrix services, and plain tables."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import check_costs, check_size, quoted
from antjam.core.instances.problem import NoTableError, Problem
from antjam.core.instances.readers.formats.characters import Text
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import interpret
from antjam.core.instances.readers.stack import stacked
from antjam.core.instances.readers.table import Table
from antjam.core.instances.readers.words import is_naming, is_numbering


def parse(place: str, text: Text, *, must: bool) -> Any:
    """Return the document, or None for text that is no JSON and need not be."""
    start = text.start[:100].lstrip()[:1]
    if start not in ("[", "{"):
        return None
    try:
        return json.loads(text.whole)
    except (ValueError, RecursionError) as error:
        if must or start == "{":
            raise InputError(
                f"{place} is not valid JSON: {error}; save one whole document"
            ) from None
    return None


def read_document(place: str, document: Any, hints: Hints) -> Problem:
    try:
        match document:
            case {"type": "FeatureCollection" | "Feature" | "MultiPoint"}:
                return _points(place, document, hints)
            case {"sources_to_targets": list(rows)}:
                fields = {
                    name: [[c[name] for c in row] for row in rows] for name in ("time", "distance")
                }
                return _routed(place, "Valhalla", fields, document, hints)
            case {"sources_to_targets": dict(fields)}:
                return _routed(place, "Valhalla", _matrices(fields), document, hints)
            case {"code": str(code)} if code != "Ok":
                raise InputError(f"{place}: the service answered {quoted(code)}; ask it again")
            case {"columns": list(names), "data": list(rows)}:  # pandas' orient="split"
                labels = document.get("index", range(len(rows)))
                rows = [[labels[at], *row] for at, row in enumerate(rows)]
                return _table(place, [["index", *names], *rows], hints)
            case dict() if _matrices(document):
                service = "OSRM" if "code" in document else "JSON"
                return _routed(place, service, _matrices(document), document, hints)
            case [[list(), *_], *_]:
                periods = enumerate(document)
                return stacked(
                    [
                        (place, str(at), _table(f"{place}, matrix [{at}]", rows, hints))
                        for at, rows in periods
                    ]
                )
            case [list() | dict(), *_]:
                return _table(place, document, hints)
    except (KeyError, TypeError, IndexError, AttributeError, OverflowError) as error:
        raise InputError(f"{place}: this JSON lacks a part or has an odd one ({error!r})") from None
    raise NoTableError(
        f"{place}: this JSON holds no list of rows, no GeoJSON points, and no matrix of OSRM or "
        "Valhalla; save its table as CSV"
    )


def _table(place: str, rows: list[Any], hints: Hints) -> Problem:
    if isinstance(rows[0], dict):
        names = list(dict.fromkeys(name for row in rows for name in row))[:100]
        rows = [names, *([row.get(name) for name in names] for row in rows)]
    elif not all(isinstance(row, list) for row in rows):
        raise TypeError("a row is no list")
    # A blank would let a row seem shorter than it is.
    return interpret(
        Table(place, lambda: (["null" if v is None else v for v in r] for r in rows)), hints
    )


def _matrices(fields: dict[str, Any]) -> dict[str, Any]:
    """Return the entries that are lists of rows of costs."""
    return {
        name: rows
        for name, rows in fields.items()
        if isinstance(rows, list) and rows and isinstance(rows[0], list) and len(rows[0]) > 2
        if name not in ("shapes", "sources", "targets")
    }


def _points(place: str, document: dict[str, Any], hints: Hints) -> Problem:
    features = document.get("features", [document])
    rows = []
    for number, feature in enumerate(features, 1):
        geometry, about = feature.get("geometry", feature) or {}, feature.get("properties") or {}
        if (kind := geometry.get("type")) not in ("Point", "MultiPoint"):
            raise InputError(
                f"{place}, feature {number}: its geometry is {kind or 'null'}; give only points"
            )
        keys = [key for key in about if key == hints.columns.get("name")]
        keys += [*filter(is_naming, about), *filter(is_numbering, about)]
        name = about[keys[0]] if keys else feature.get("id")
        points = [geometry["coordinates"]] if kind == "Point" else geometry["coordinates"]
        rows += [[name, point[0], point[1]] for point in points]
    # Only the older GeoJSON names a reference system, and only with one may it be a projection.
    is_plane = "crs" in document and any(abs(value) > 360 for _, *point in rows for value in point)
    header = ["name", "x", "y"] if is_plane else ["name", "longitude", "latitude"]
    problem = interpret(Table(f"{place}, as a table", lambda: [header, *rows]), Hints())
    return problem._replace(facts=("GeoJSON points", *problem.facts[1:]))


def _routed(
    place: str, service: str, fields: dict[str, Any], document: dict[str, Any], hints: Hints
) -> Problem:
    """Read one of a routing service's matrices, with the places that it snapped the cities to."""
    field, rows = hints.chosen(place, fields, "cost", "cost")
    sources = _places(document.get("sources"))
    targets = _places(document.get("destinations") or document.get("targets"))
    if {len(row) for row in rows} != {len(rows)} or (sources and targets and sources != targets):
        raise InputError(
            f"{place}: its {len(rows):,} sources are not its {len(rows[0]):,} destinations; ask "
            "for the same places as both, in the same order"
        )
    check_size(place, len(rows), matrix=True)
    names = tuple(
        str(source.get("name", ""))
        for source in document.get("sources", ())
        if isinstance(source, dict)
    )
    names = names if len(set(names) - {""}) == len(rows) else ()
    costs = np.array(
        [[v if type(v) in (int, float) else np.nan for v in row] for row in rows], float
    )

    def locate(i: int, j: int) -> tuple[str, str]:
        ends = f" ({names[i]} to {names[j]})" if names else ""
        return f"{place}: the cost from city {i + 1} to city {j + 1}{ends}", json.dumps(rows[i][j])

    check_costs(costs, locate)
    display: NDArray[np.float64] | None = np.array(sources) if len(sources) == len(rows) else None
    facts = [f"{service} matrix {quoted(field)}"]
    if estimated := document.get("fallback_speed_cells"):
        facts.append(f"{len(estimated):,} costs are straight-line estimates")
    return Problem(Rule.EXPLICIT, costs, display, names, tuple(facts), measure=field)


def _places(entries: Any) -> list[tuple[float, float]]:
    """Return longitudes and latitudes, or nothing unless all are there."""
    try:
        flat = entries[0] if isinstance(entries[0], list) else entries  # as an older Valhalla has
        points = (
            one["location"] if "location" in one else (one["lon"], one["lat"]) for one in flat
        )
        return [(float(east), float(north)) for east, north in points]
    except (KeyError, TypeError, IndexError, ValueError):
        return []
