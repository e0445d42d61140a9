"""One algorithm against all others, as a paper on a new algorithm shows it."""

import pandas as pd

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.comparisons import POWERLESS, can_reject
from antjam.orchestration.report.tables.layout import marks_of, notes_of, records
from antjam.orchestration.report.tables.means import means_of
from antjam.orchestration.report.tables.signs import SHOWN
from antjam.orchestration.report.tables.table import Column, Entry, Row, Table
from antjam.orchestration.report.wording import (
    about_seeds,
    capital,
    lengths,
    method,
    p_value,
    setting,
    span,
    title_of,
)


def control(analysis: Analysis, part: Part) -> Table:
    """A row for each cell, and a column for each algorithm, with the control first."""
    measure, name = analysis.measure, analysis.control
    names = sorted(part.algorithms, key=lambda other: other != name)
    tests = {(test.cell, test.second): test for test in records(part.tests)}
    entries = {}
    for row in (row for row in means_of(part, measure) if pd.notna(row.value)):
        test = tests.get((row.cell, row.algorithm))
        text = row.write(row.value) + (f" ± {row.write(row.std)}" if pd.notna(row.std) else "")
        entry = Entry(text, row.best, marks_of(row.note))
        if test and can_reject(test.note):
            entry = entry._replace(text=f"{text} {SHOWN[test.sign]}", hint=p_value(test.p_adjusted))
        elif test and POWERLESS in test.note:
            entry = entry._replace(marks=entry.marks + marks_of(POWERLESS))
        entries[row.cell, row.algorithm] = entry

    cells = part.cells.assign(length=lengths(part.cells)).reset_index()
    rows = [
        Row(c.instance, setting(c) + c.length, [entries.get((c.cell, n), Entry()) for n in names])
        for c in records(cells)
    ]
    duels = part.standings.duels
    scores = {two: "/".join(map(str, own)) for two, own in duels.iterrows()}
    rows.append(
        Row("All cells", "Wins/ties/losses", [Entry(scores.get((name, n), "")) for n in names])
    )
    runs = span(part.means.runs[part.means.runs > 0], "run")
    caption = (
        f"{capital(title_of(measure))} under {part.environment}: the mean ± SD of "
        f"{runs}, with the best in bold. − means that {name} is "
        "significantly better than the column's algorithm, + that it is significantly worse, and "
        f"~ neither. The wins, ties and losses are those of {name}. "
        f"{method(analysis.settings)}."
    ) + about_seeds(part)
    columns = [Column("", other) for other in names]
    return Table(
        "control", f"{name} against the others", caption, "", columns, rows, notes_of(rows)
    )
