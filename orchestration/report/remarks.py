"""Sentences on how one environment's results are to be read."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.power import POWER
from antjam.orchestration.config.measures import RECOVERY
from antjam.orchestration.report.wording import about_processors, span
from antjam.orchestration.terminal import count

_MOST_NAMED = 8


def remarks_on(analysis: Analysis, part: Part) -> Iterator[str]:
    for remark in (_clock, _optima, _recovery, _detectors, _power):
        yield from remark(analysis, part)


def _clock(analysis: Analysis, part: Part) -> Iterator[str]:
    if len(clocked := part.means.setup[part.means.f_unit == "milliseconds"]):
        models = analysis.runs.processor[analysis.runs.setup.isin(clocked)]
        yield (
            "Runs under the clock are not bit-identical: they depend on the machine and its load."
            + about_processors(models)
        )


def _optima(analysis: Analysis, part: Part) -> Iterator[str]:
    states = analysis.states[analysis.states.environment == part.environment]
    if len(states) and part.means.offline_error.notna().any():
        text = (
            f"The optimum is proven for {states.proven.sum():,} of {count(len(states), 'state')}."
        )
        if len(unproven := states[~states.proven]):
            widest = (100 * (1 - unproven.lower_bound / unproven.best_known)).max()
            text += (
                " For the others, errors are against the best known tour, and the optimum is at "
                f"most {math.ceil(100 * widest) / 100:.2f}% below that."
            )
        yield text


def _recovery(analysis: Analysis, part: Part) -> Iterator[str]:
    if analysis.measure.name not in RECOVERY or part.means.recovery_time.isna().all():
        return
    runs = analysis.runs.merge(part.means[["setup", "cell"]]).dropna(subset="recovery_time")
    known, cells = runs.cell[runs.has_target].nunique(), runs.cell.nunique()
    optimum, last = "the state's optimum", "the period's last cost"
    target = {0: last, cells: optimum}.get(known, f"{optimum} in {known} of the cells, else {last}")
    text = (
        f"The recovery time is the budget after a change, in the unit of f, until the cost is "
        f"within {analysis.settings.within:g}% of its target, which is {target}. It was not "
        f"reached after this share of the changes: {_shares(part, 'not_recovered')}. Such a period "
        "counts with its whole length."
    )
    if known < cells:
        text += (
            " A run always reaches its own last cost, and does so early if it stagnates; for the "
            "optima, report once with statistics.measure=relative_error."
        )
    yield text


def _detectors(_: Analysis, part: Part) -> Iterator[str]:
    if part.means.missed_changes.notna().any():
        yield f"The share of changes that were missed: {_shares(part, 'missed_changes')}."


def _power(analysis: Analysis, part: Part) -> Iterator[str]:
    tests = part.tests.dropna(subset="seeds_needed")
    if tests.empty:
        return
    text, measure = "", analysis.measure
    of = "tour cost" if measure._unit in ("cost", "error", "percent") else f"mean {measure.title}"
    if len(able := tests[np.isfinite(tests.detectable_percent)]):
        typical, worst = able.detectable_percent.median(), able.detectable_percent.max()
        text = (
            f"With {span(able.first_runs, 'seed')}, a typical test here detects a difference of "
            f"{_percent(typical)} of the {of}, and the weakest one of {_percent(worst)}. "
        )
    typical, worst = tests.seeds_needed.quantile([0.5, 1], interpolation="higher")
    yield (
        f"{text}To detect {analysis.settings.difference:g}%, a typical test needs "
        f"{_seeds(typical)} seeds, and the weakest {_seeds(worst)}. This holds for a power of "
        f"{POWER:.0%}, and for the spread that these runs show."
    )


def _shares(part: Part, column: str) -> str:
    """Give each algorithm's mean over the cells."""
    shares: pd.Series = part.means.groupby("algorithm")[column].mean()[part.algorithms].dropna()
    named = [f"{name} {_percent(100 * share)}" for name, share in shares.items()]
    return ", ".join(named[:_MOST_NAMED]) + ", and more in summary.csv" * (len(named) > _MOST_NAMED)


def _percent(value: float) -> str:
    return np.format_float_positional(value, 2 + (value > 10), fractional=False, trim="-") + "%"


def _seeds(number: float) -> str:
    return f"{number:,.0f}" if math.isfinite(number) else "over a billion"
