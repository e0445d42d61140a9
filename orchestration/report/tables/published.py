"""Our means and signs beside a publication's, cell by cell."""

from dataclasses import replace

import pandas as pd

from antjam.orchestration.analysis.analyse import Part
from antjam.orchestration.analysis.published import SideBySide
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.report.tables.layout import by_cell, records
from antjam.orchestration.report.tables.signs import SHOWN, pair
from antjam.orchestration.report.tables.table import Entry, Table
from antjam.orchestration.report.wording import signed, title_of, writer_for
from antjam.orchestration.terminal import count


def score(beside: SideBySide, part: Part) -> str:
    own = next(records(beside.scores[beside.scores.environment == part.environment]), None)
    if own is None:
        return f"No cell under {part.environment} is in {beside.citation}."
    text = (
        f"Against {beside.citation}: over {count(own.means, 'mean')}, the median distance is "
        f"{own.median_distance:.1f}% and the worst {own.worst_distance:.1f}%."
    )
    if pd.notna(own.median_gap_error):
        text += (
            " The gap between two algorithms, in percent of their cell's mean, is a median of "
            f"{own.median_gap_error:.2f} points from the published gap."
        )
    if own.signs:
        text += f" Signs that agree: {own.signs_agreeing} of {own.signs}."
    return text


def published_means(beside: SideBySide, part: Part) -> Table:
    rows = _in(part, beside.means)
    titles = [title_of(MEASURES[measure]) for measure in rows.measure.unique()]
    writers = {key: writer_for(own) for key, own in rows.groupby(["instance", "measure"]).published}
    entries = {}
    for row in records(rows):
        write, name = writers[row.instance, row.measure], row.algorithm
        name += f", {title_of(MEASURES[row.measure])}" * (len(titles) > 1)
        entries[row.cell, name] = Entry(write(row.value))
        entries[row.cell, f"{name}, published"] = Entry(write(row.published))
        entries[row.cell, f"{name}, distance"] = Entry(f"{signed(row.distance, 1)}%", tone="faint")
    caption = (
        f"{' and '.join(titles).capitalize()} under {part.environment} beside {beside.citation}, "
        "and the distance in percent of the published tour cost."
    )
    labels = list(dict.fromkeys(label for _, label in entries))
    cells = part.cells.loc[rows.cell.unique()]
    return by_cell("published_means", "Published means", caption, cells, labels, entries)


def published_signs(beside: SideBySide, part: Part) -> Table:
    rows = _in(part, beside.signs)
    entries = {
        (row.cell, pair(row.first, row.second)): Entry(SHOWN[row.sign])
        if row.agrees
        else Entry(f"{SHOWN[row.sign]} ({SHOWN[row.published]})", strong=True, tone="bad")
        for row in records(rows)
    }
    caption = (
        f"Tests under {part.environment} beside {beside.citation}. Where the published sign "
        "differs, it follows ours in brackets."
    )
    labels = list(dict.fromkeys(label for _, label in entries))
    cells = part.cells.loc[rows.cell.unique()]
    table = by_cell("published_signs", "Published signs", caption, cells, labels, entries)
    return replace(table, centred=True)


def _in(part: Part, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.merge(part.cells.reset_index()) if len(rows) else rows.assign(cell=0)
