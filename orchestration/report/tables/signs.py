"""The outcome of each test, as in the paper's Table 2."""

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.comparisons import UNTESTED
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.report.tables.layout import by_cell, marks_of, records
from antjam.orchestration.report.tables.table import Entry, Table
from antjam.orchestration.report.wording import method, p_value

SHOWN = {"-": "−", "+": "+", "~": "~"}
_TONES = {"-": "first", "+": "second", "~": "faint"}


def signs(analysis: Analysis, part: Part) -> Table:
    effect = load_test(analysis.settings.test).effect
    entries = {}
    for test in records(part.tests):
        entry = Entry("n/a", marks=marks_of(test.note), tone="faint")
        if test.note != UNTESTED:
            hint = f"{p_value(test.p_adjusted)}, {effect} = {test.effect_size:.2f}"
            entry = entry._replace(text=SHOWN[test.sign], hint=hint, tone=_TONES[test.sign])
        entries[test.cell, pair(test.first, test.second)] = entry
    labels = [
        pair(first, second)
        for at, first in enumerate(part.algorithms)
        for second in part.algorithms[at + 1 :]
    ]
    caption = (
        f"Tests of {analysis.measure.title} under {part.environment}: − means that the first "
        "algorithm is significantly better, + that the second is, and ~ neither. "
        f"{method(analysis.settings)}."
    )
    return by_cell("tests", "Tests", caption, part.cells, labels, entries)


def pair(first: str, second: str) -> str:
    return f"{first} vs {second}"
