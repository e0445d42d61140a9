"""What a figure draws from, and what it gives."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from antjam.core.run import Run
from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.stored import ABOUT
from antjam.orchestration.config.report import TraceSettings
from antjam.orchestration.report.choices import MOST_DRAWN
from antjam.orchestration.report.palette import Look
from antjam.orchestration.report.routes import StateTour
from antjam.orchestration.report.wording import lengths
from antjam.orchestration.store import Store

T = TypeVar("T")

_ENVIRONMENTS = 6
_INSTANCES = 3


class Chart(NamedTuple):
    name: str
    environment: str
    caption: str
    figure: Figure
    subject: Sequence[str] = ()  # what sets it apart from others of its name, for the file's name


@dataclass(frozen=True)
class Scene:
    store: Store
    analysis: Analysis
    every_cell: bool
    looks: Mapping[str, Look]
    winners: Sequence[list[StateTour]] = ()
    traces: TraceSettings = field(default_factory=TraceSettings)
    traced: Collection[str] | None = None  # the set-ups that those settings choose
    series: Mapping[str, str] = field(default_factory=dict)  # each one's name for print

    @cached_property
    def parts(self) -> list[Part]:
        return self.some([p for p in self.analysis.parts if p.means.runs.any()], _ENVIRONMENTS)

    def some(self, values: Sequence[T], most: int) -> list[T]:
        """Choose the first value, the last, and some evenly between them."""
        if self.every_cell or len(values) <= most:
            return list(values)
        return [values[round(at)] for at in np.linspace(0, len(values) - 1, most)]

    def thinned(self, means: pd.DataFrame, axis: str, most: int) -> pd.DataFrame:
        """Keep `some` of an axis's values in each unit."""
        values = means[axis].groupby(means.f_unit)
        kept = values.transform(lambda own: own.isin(self.some(sorted(own.unique()), most)))
        return means[kept.astype(bool)]

    def means(self, part: Part) -> pd.DataFrame:
        """Return the rows of the summary to draw: of a few instances, and of the best algorithms.

        `gap` is how much worse a mean is than its cell's `best`, in percent of a `scale`. `length`
        names a run's, where `f` and `m` do not tell cells apart.
        """
        measure, means = self.analysis.measure, part.means[part.means.runs > 0]
        to_cost = measure._to_cost
        best = (means[measure.name] * to_cost).groupby(means.cell).transform("min") * to_cost
        scale = best.abs()
        if measure._unit in ("error", "percent"):  # it may be 0, so its percentages are of the cost
            costs = means.offline_performance.groupby(means.cell).transform("min")
            scale = costs * 0 + 100 if measure._unit == "percent" else costs
        means = means.assign(best=best, scale=scale.where(scale > 0), length=lengths(means))
        means["gap"] = self.gap(means)
        algorithms = part.standings.totals.index[: None if self.every_cell else MOST_DRAWN]
        means = means[means.algorithm.isin(algorithms)]
        return means[means.instance.isin(self.some(list(means.instance.unique()), _INSTANCES))]

    def gap(self, rows: pd.DataFrame) -> pd.Series:
        behind = rows[self.analysis.measure.name] - rows.best
        return 100 * self.analysis.measure._to_cost * behind / rows.scale

    def legend(self, means: pd.DataFrame) -> dict[str, Look]:
        shown = set(means.algorithm)
        return {name: look for name, look in self.looks.items() if name in shown}

    def runs(
        self, setups: Collection[str], *series: str, among: pd.DataFrame | None = None
    ) -> Iterator[tuple[Any, Run]]:
        """Yield each run of these set-ups with its `setup` and `seed`, without holding them all."""
        stored, runs = self.analysis.stored, self.analysis.runs if among is None else among
        assert stored
        return stored.each(runs.loc[runs.setup.isin(setups), ABOUT], series)


def batched(values: Sequence[T], size: int) -> list[Sequence[T]]:
    return [values[first : first + size] for first in range(0, len(values), size)]
