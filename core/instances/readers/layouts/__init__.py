"""What a table holds: coordinates, a matrix or a triangle of costs, or a list of edges.

Each layout says how well the table fits it. Of those with the best evidence, exactly one must
account for the whole table. A broken matrix is so refused as one, and never taken for cities.
"""

import warnings
from contextlib import suppress
from itertools import islice

import numpy as np

from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import MAX_CITIES
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import coordinates, edges, matrix
from antjam.core.instances.readers.notation import is_value
from antjam.core.instances.readers.table import Row, Table, View

_FITS = {"edges": edges.fit, "matrix": matrix.fit, "coordinates": coordinates.fit}


def interpret(table: Table, hints: Hints) -> Contents:
    if not table.sample:
        raise InputError(f"{table.place} has no rows; export it again")
    hints = hints.for_table(table)
    try:
        return _best_reading(table, hints)
    except InputError:
        if row := _second_table(table, hints):
            fault = f"a second table starts below the first, with {table.shown(row)}"
            raise table.refusal(row, fault, "delete it, or give it a file of its own") from None
        raise


def _best_reading(table: Table, hints: Hints) -> Contents:
    fits = {name: fit(table, hints) for name, fit in _FITS.items() if hints.allow(name)}
    best = max(fit.evidence for fit in fits.values())
    readings, faults = {}, []
    for name, read in ((name, fit.read) for name, fit in fits.items() if fit.evidence == best):
        try:
            if isinstance(read, InputError):
                raise read
            readings[name] = read()
        except InputError as error:
            faults.append(error)
    if not readings:
        raise faults[0]
    if len(readings) > 1:
        meanings = ", or ".join(fits[name].description for name in readings)
        choices = " or ".join(f"{hints.key}.layout={name}" for name in readings)
        raise table.refusal(table.sample[0], f"this may be {meanings}", f"say which with {choices}")
    return readings.popitem()[1]


def _second_table(table: Table, hints: Hints) -> Row | None:
    """Find a gap or a header below a whole table, and above rows that do not carry that one on."""

    def read(start: int, stop: int | None) -> Contents | None:
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            return _best_reading(View(table, lambda: islice(table, start, stop)), hints)
        return None

    rows: list[Row] = []
    with suppress(InputError):  # a fault further down must not hide the first
        rows.extend(row._replace(cells=row.cells[:20]) for row in islice(table, MAX_CITIES))
    shapes = [tuple(map(is_value, row.cells)) for row in rows]
    steps = np.diff([row.line for row in rows], prepend=0)
    gaps = steps > steps[1:].min(initial=MAX_CITIES)
    # Nothing marks the start of a second bare matrix, but it lies halfway.
    half = {(len(rows) + 1) // 2, len(rows) // 2 + 1} if len(rows) < 2 * table.width + 7 else ()
    cuts = (at for at in range(3, len(rows) - 1) if gaps[at] or not any(shapes[at]) or at in half)
    for at in islice((at for at in cuts if any(shapes[at - 1])), 4):
        titles = {cell for cell in rows[at].cells if cell[:1].isalpha()}
        is_header = len(titles) == len(shapes[at]) > 1
        is_unlike = shapes[at - 1] not in shapes[at:] and (gaps[at] or any(map(any, shapes[at:])))
        is_marked = (is_unlike and gaps[at]) or ((is_header or is_unlike) and not any(shapes[at]))
        is_new = (upper := read(0, at)) and (gaps[at] or upper.rule == Rule.EXPLICIT)
        if not (upper and (is_marked or (is_new and read(at, None)))):
            continue
        if upper.rule == Rule.EXPLICIT or not read(0, at + 1):  # else it is one more city
            return rows[at]
    return None
