"""What each algorithm's runs cost."""

import pandas as pd

from antjam.orchestration.analysis.analyse import Part
from antjam.orchestration.report.tables.table import Column, Entry, Row, Table
from antjam.orchestration.report.wording import about_processors, writer_for


def cpu_time(part: Part) -> Table:
    means = part.means.assign(spent=part.means.seconds * part.means.runs)
    sums = means.groupby(["algorithm", "instance"])[["spent", "runs"]].sum()
    seconds = (sums.spent / sums.runs).unstack().loc[part.algorithms, part.cells.instance.unique()]
    columns = [Column("Per run", instance) for instance in seconds.columns]
    totals = means.spent.groupby(means.algorithm).sum(min_count=1)
    texts = pd.concat([seconds, totals], axis="columns", ignore_index=True).apply(_written)
    rows = [Row("", name, [*map(Entry, texts.loc[name])]) for name in part.algorithms]
    caption = f"CPU seconds under {part.environment}, without compilation."
    caption += about_processors(part.processors)
    columns.append(Column("", "All runs"))
    return Table("cpu_time", "CPU time", caption, "Algorithm", columns, rows)


def _written(column: pd.Series) -> pd.Series:
    write = writer_for(column, 2)
    return column.map(lambda seconds: write(seconds) if pd.notna(seconds) else "")
