"""The outcome of each test, as in the paper's Table 2, and the size of its effect."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import Any

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.comparisons import UNTESTED, can_reject, telling
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.report.tables.layout import by_cell, marks_of, records, tones_of
from antjam.orchestration.report.tables.table import Entry, Table
from antjam.orchestration.report.wording import about_seeds, method, p_value, signed
from antjam.orchestration.terminal import count

SHOWN = {"-": "−", "+": "+", "~": "~"}
_NONE = Entry("n/a", tone="faint")


def signs(analysis: Analysis, part: Part) -> Table:
    tones = tones_of(analysis.algorithms)

    def entry(test: Any) -> Entry:
        if not can_reject(test.note):
            return _NONE
        tone = {"-": tones[test.first], "+": tones[test.second], "~": "faint"}[test.sign]
        return Entry(SHOWN[test.sign], hint=p_value(test.p_adjusted), tone=tone)

    caption = (
        f"Tests of {analysis.measure.title} under {part.environment}: − means that the first "
        "algorithm is significantly better, + that the second is, and ~ neither. "
        f"{method(analysis.settings)}."
    ) + about_seeds(part)
    if permuted := telling(part.tests).permuted.sum():
        caption += f" Because of ties, permutations give the p-value of {count(permuted, 'test')}."
    table = by_cell("tests", "Tests", caption, part.cells, *_by_pair(analysis, part, entry))
    return replace(table, centred=True)


def effects(analysis: Analysis, part: Part) -> Table:
    def entry(test: Any) -> Entry:
        return Entry(signed(test.effect_size, 2), strong=test.sign != "~")

    caption = (
        f"Effect sizes for {analysis.measure.title} under {part.environment}: "
        f"{load_test(analysis.settings.test).effect}, negative where the first algorithm has the "
        "lower values. Significant differences are bold."
    )
    return by_cell("effects", "Effect sizes", caption, part.cells, *_by_pair(analysis, part, entry))


def pair(first: str, second: str) -> str:
    return f"{first} vs {second}"


def _by_pair(
    analysis: Analysis, part: Part, entry: Callable[[Any], Entry]
) -> tuple[list[str], dict[tuple[int, str], Entry]]:
    """Return the labels of the rows, and the entries."""
    entries = {}
    for test in records(part.tests):
        shown, marks = _NONE if test.note == UNTESTED else entry(test), marks_of(test.note)
        entries[test.cell, pair(test.first, test.second)] = shown._replace(marks=marks)
    names = sorted(part.algorithms, key=lambda name: name != analysis.control)
    return [pair(*two) for two in combinations(names, 2)], entries
