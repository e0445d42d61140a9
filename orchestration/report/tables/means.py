"""The means of each measure, as in the paper's Table 1."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from antjam.core.measures import Measure
from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.summary import column_of
from antjam.orchestration.report.tables.layout import by_cell, marks_of, records
from antjam.orchestration.report.tables.table import Entry, Table
from antjam.orchestration.report.wording import capital, confidence, span, title_of, writer_of
from antjam.orchestration.terminal import count


def means(analysis: Analysis, part: Part, measure: Measure, *, intervals: bool = False) -> Table:
    level = confidence(analysis.settings)
    spread = f" ± half of its {level} confidence interval" if intervals else ""
    runs = span(part.means.runs[part.means.runs > 0], "run")
    caption = (
        f"{capital(title_of(measure))} under {part.environment}: the mean of "
        f"{runs}{spread}. The best of each cell, which is the "
        f"{'highest' if measure.higher_is_better else 'lowest'}, is bold."
    )
    name, title = (
        ("intervals", "Confidence intervals") if intervals else (measure.name, measure.title)
    )
    entries = {(r.cell, r.algorithm): _entry(r, intervals) for r in means_of(part, measure)}
    return by_cell(name, capital(title), caption, part.cells, part.algorithms, entries)


def is_best(rows: pd.DataFrame, measure: str) -> pd.Series:
    behind = rows[f"{measure}_behind"]
    return (behind == 0) & (behind.groupby(rows.cell).transform("count") > 1)


def means_of(part: Part, measure: Measure) -> Iterator[Any]:
    """Yield rows with a measure's `value`, `std`, `half` and `best`, and how to `write` them."""
    value = part.means[measure.name]
    writers = {name: writer_of(measure, own) for name, own in part.means.groupby("instance")}
    rows = part.means.assign(
        value=value,
        std=part.means[column_of(measure.name, "std")],
        half=part.means[column_of(measure.name, "ci_high")] - value,
        best=is_best(part.means, measure.name),
        write=part.means.instance.map(writers),
    )
    return records(rows)


def _entry(row: Any, intervals: bool) -> Entry:
    if pd.isna(row.value):
        return Entry("n/a", marks="h") if row.runs else Entry("failed", tone="bad")
    text = row.write(row.value)
    whole = f"{text} ± {row.write(row.half)}" if pd.notna(row.half) else text
    hint = f"{whole}, {count(row.runs, 'run')}"
    return Entry(whole if intervals else text, row.best, marks_of(row.note), hint)
