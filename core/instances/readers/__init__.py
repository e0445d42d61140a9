"""Readers of users' files, in two steps.

`formats/` turns a file into tables, by its content and not its name. `layouts/` decides what a
table holds. TSPLIB files and arrays say that themselves.
"""

from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name

from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents
from antjam.core.instances.readers import doubts, tsplib
from antjam.core.instances.readers.formats import documents
from antjam.core.instances.readers.formats.files import read_file
from antjam.core.instances.readers.formats.text import TextTable
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import interpret
from antjam.core.instances.readers.order import warn_of_untimed
from antjam.core.instances.readers.stack import stacked
from antjam.core.instances.readers.table import Part, Table
from antjam.core.instances.readers.words import unit_of

# By name, since their libraries are slow to load.
_BINARY = {
    "npy": "arrays:read_npy",
    "npz": "arrays:read_npz",
    "xlsx": "workbook:read_workbook",
    "parquet": "arrow:read_parquet",
}


def read_contents(path: Path, hints: Hints) -> Contents:
    """Read coordinates, costs, or the costs of several periods."""
    place, (kind, content) = str(path), read_file(path)
    if isinstance(content, bytes):
        read = resolve_name(f"{__name__}.formats.{_BINARY[kind]}")
        return _joined(place, read(place, content, hints), hints)
    name = path.name.lower().removesuffix(".gz")
    is_named_so = name.endswith((".tsp", ".atsp", ".vrp"))
    parts = documents.read_json(place, content, hints, must=name.endswith("json"))
    if not parts and tsplib.SIGNATURE.search(content.start[: None if is_named_so else 2**17]):
        return tsplib.read_tsplib(place, content.whole)
    if not parts and is_named_so and hints.allow("coordinates") and not hints.layout:
        fault = "no TSPLIB keywords, such as EDGE_WEIGHT_TYPE and NODE_COORD_SECTION"
        raise InputError(f"{place}: {fault}; add them, or name a plain table of numbers .csv")
    try:
        contents = _joined(place, parts or [Part(place, TextTable(place, content))], hints)
    except InputError:
        content.check_encoding(place, content.start[: 2**12].split("\n"))
        raise
    content.check_encoding(place, [*contents.names, *contents.periods])
    return contents


def _joined(place: str, parts: list[Part], hints: Hints) -> Contents:
    if not parts[0].period:
        return _understood(parts[0], hints)
    warn_of_untimed(place, [part.period for part in parts if hints.for_replay])
    return stacked((part.place, part.period, _understood(part, hints)) for part in parts)


def _understood(part: Part, hints: Hints) -> Contents:
    if part.name.partition(".")[0] == str(hints.columns.get("cost")).partition(".")[0]:
        hints = replace(hints, columns={r: c for r, c in hints.columns.items() if r != "cost"})
    found = interpret(part.content, hints) if isinstance(part.content, Table) else part.content
    names = [names for names in part.names if len(names) == found.values.shape[-2]]
    unit = found.unit or unit_of(part.name.replace("hours", ""))  # which may name its slots
    found = found._replace(names=names[0] if len(names) == 1 else found.names, unit=unit)
    return doubts.weighed(part.place, found._replace(facts=(*part.facts, *found.facts)))
