"""The layout of the paper's tables: instances and m across, a block of rows for each f."""

from collections.abc import Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from antjam.orchestration.analysis.comparisons import POWERLESS, UNTESTED
from antjam.orchestration.analysis.setups import PACE
from antjam.orchestration.report.tables.table import Column, Entry, Row, Table
from antjam.orchestration.report.wording import lengths, magnitude, pace

# Letters, since a label may hold any symbol and every font has these.
NOTES = {
    "a": ("single run", "A single run, so no interval and no test."),
    "b": ("runs failed", "Some runs failed; the mean is that of the others."),
    "c": ("fewer runs than others", "Fewer runs than another algorithm in this cell."),
    "d": ("constant samples", "Neither sample varies, so the sign only compares two values."),
    "e": ("unequal runs", "The two have different numbers of runs."),
    "f": ("common seeds only", "Tested on the seeds that both have."),
    "g": (UNTESTED, "Not tested: that takes two measured runs of each."),
    "h": (
        "not measured",
        "Not measured: these runs lack what it needs, such as a change, a series or optima.",
    ),
    "i": ("measured in some runs", "Only some of the runs have the tested measure."),
    "j": (POWERLESS, "With so few runs the test cannot reject, whatever the data."),
}


def records(frame: pd.DataFrame) -> Iterator[Any]:
    """Like `itertuples`, which takes milliseconds to start on a wide frame."""
    names = list(frame.columns)
    for values in frame.to_numpy(object):
        yield SimpleNamespace(**dict(zip(names, values, strict=True)))


def marks_of(note: str) -> str:
    """Return the letters for a `note` of the summary or the tests."""
    return "".join(mark for mark, (remark, _) in NOTES.items() if remark in note) if note else ""


def tones_of(algorithms: Sequence[str]) -> dict[str, str]:
    """Return the class that gives an entry on the page an algorithm's colour."""
    return {name: f"series{at}" for at, name in enumerate(algorithms)}


def by_cell(
    name: str,
    title: str,
    caption: str,
    cells: pd.DataFrame,
    labels: Sequence[str],
    entries: Mapping[tuple[int, str], Entry],
) -> Table:
    """Lay out `entries`, by cell number and row label. `cells` is indexed by that number."""
    blocks = pd.Series([pace(cell) for cell in records(cells)], cells.index, str)
    if cells.f_unit.nunique() > 1:
        blocks += np.where(cells.f_unit == "iterations", " iterations", "")
    blocks += lengths(cells)
    has_m = cells.m.notna().any()
    places = [
        Column(instance, magnitude(m)) if has_m else Column("", instance)
        for instance, m in zip(cells.instance, cells.m, strict=True)
    ]
    columns = list(dict.fromkeys(places[at] for at in np.lexsort((cells.m, cells.instance_order))))
    numbers = dict(zip(zip(blocks, places, strict=True), cells.index, strict=True))

    rows = []
    for block in blocks[cells.sort_values(PACE).index].unique():
        for label in labels:
            found = [entries.get((numbers.get((block, at), -1), label), Entry()) for at in columns]
            if any(entry.text for entry in found):
                rows.append(Row(block, label, found) if label else Row("", block, found))
    return Table(name, title, caption, "m" if has_m else "", columns, rows, notes_of(rows))


def notes_of(rows: Sequence[Row]) -> dict[str, str]:
    used = {mark for row in rows for entry in row.entries for mark in entry.marks}
    return {mark: text for mark, (_, text) in NOTES.items() if mark in used}
