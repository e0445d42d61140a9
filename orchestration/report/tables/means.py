"""The means of each measure, as in the paper's Table 1."""

from collections.abc import Iterator

import pandas as pd

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.summary import column_of
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.report.tables.layout import by_cell, marks_of, records
from antjam.orchestration.report.tables.table import Entry, Table
from antjam.orchestration.report.wording import confidence, span, title_of, writer_of
from antjam.orchestration.terminal import count


def means(analysis: Analysis, part: Part, measure: str, *, intervals: bool = False) -> Table:
    about, level = MEASURES[measure], confidence(analysis.settings)
    spread = f" ± half of its {level} confidence interval" if intervals else ""
    runs = span(part.means.runs[part.means.runs > 0], "run")
    caption = (
        f"{title_of(measure).capitalize()} under {part.environment}: the mean of "
        f"{runs}{spread}. The best of each cell, which is the "
        f"{'highest' if about.higher_is_better else 'lowest'}, is bold."
    )
    name, title = ("intervals", "Confidence intervals") if intervals else (measure, about.title)
    entries = dict(_entries(part.means, measure, intervals))
    return by_cell(name, title.capitalize(), caption, part.cells, part.algorithms, entries)


def is_best(rows: pd.DataFrame, measure: str) -> pd.Series:
    behind = rows[f"{measure}_behind"]
    return (behind == 0) & (behind.groupby(rows.cell).transform("count") > 1)


def _entries(
    rows: pd.DataFrame, measure: str, intervals: bool
) -> Iterator[tuple[tuple[int, str], Entry]]:
    rows = rows.assign(
        value=rows[measure],
        half=rows[column_of(measure, "ci_high")] - rows[measure],
        best=is_best(rows, measure),
    )
    writers = {instance: writer_of(measure, own) for instance, own in rows.groupby("instance")}
    for row in records(rows):
        write = writers[row.instance]
        if pd.isna(row.value):
            entry = Entry("n/a", marks="h") if row.runs else Entry("failed", tone="bad")
        else:
            text = whole = write(row.value)
            if pd.notna(row.half):
                whole = f"{text} ± {write(row.half)}"
            hint = f"{whole}, {count(row.runs, 'run')}"
            entry = Entry(whole if intervals else text, row.best, marks_of(row.note), hint)
        yield (row.cell, row.algorithm), entry
