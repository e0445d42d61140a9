"""Readers of users' files, in two steps.

`formats/` turns a file into a table, by its content and not its name. `layouts/` decides what a
table holds. TSPLIB files and arrays say that themselves.
"""

from pathlib import Path

from antjam.core.errors import InputError
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers import tsplib
from antjam.core.instances.readers.formats import arrays, documents, parquet, workbook
from antjam.core.instances.readers.formats.files import read_file
from antjam.core.instances.readers.formats.text import TextTable
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import interpret


def read_problem(path: Path, hints: Hints) -> Problem:
    """Read coordinates, costs, or the costs of several periods."""
    place, (kind, content) = str(path), read_file(path)
    if isinstance(content, bytes):
        readers = {
            "npy": arrays.read_npy,
            "npz": arrays.read_npz,
            "xlsx": workbook.read_workbook,
            "parquet": parquet.read_parquet,
        }
        return readers[kind](place, content, hints)
    name = path.name.lower().removesuffix(".gz")
    if (document := documents.parse(place, content, must=name.endswith("json"))) is not None:
        return documents.read_document(place, document, hints)
    is_named_so = name.endswith((".tsp", ".atsp"))
    if tsplib.is_tsplib(content.start[: None if is_named_so else 2**17]):
        return tsplib.read_tsplib(place, content.whole)
    if is_named_so and hints.allow("coordinates") and not hints.layout:
        raise InputError(
            f"{place}: no TSPLIB keywords, such as EDGE_WEIGHT_TYPE and NODE_COORD_SECTION; "
            "add them, or name a plain table of numbers .csv"
        )
    return interpret(TextTable(place, content), hints)
