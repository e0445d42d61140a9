"""What a figure draws from, and what it gives."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.report.palette import Look
from antjam.orchestration.report.routes import StateTour
from antjam.orchestration.report.wording import lengths
from antjam.orchestration.store import Store

T = TypeVar("T")

_ENVIRONMENTS = 6
_INSTANCES = 3
_ALGORITHMS = 12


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
        measure = self.analysis.settings.measure
        means = part.means[part.means.runs > 0]
        to_cost = self.analysis.measure.to_cost
        best = (means[measure] * to_cost).groupby(means.cell).transform("min") * to_cost
        scale = best
        if self.analysis.measure.is_error:  # it may be 0, so its percentages are of the cost
            costs = means.offline_performance.groupby(means.cell).transform("min")
            scale = costs * 0 + 100 if self.analysis.measure.is_percent else costs
        means = means.assign(best=best, scale=scale.where(scale > 0), length=lengths(means))
        means["gap"] = self.gap(means)
        algorithms = part.standings.totals.index[: None if self.every_cell else _ALGORITHMS]
        means = means[means.algorithm.isin(algorithms)]
        return means[means.instance.isin(self.some(list(means.instance.unique()), _INSTANCES))]

    def gap(self, rows: pd.DataFrame) -> pd.Series:
        behind = rows[self.analysis.settings.measure] - rows.best
        return 100 * self.analysis.measure.to_cost * behind / rows.scale

    def legend(self, means: pd.DataFrame) -> dict[str, Look]:
        shown = set(means.algorithm)
        return {name: look for name, look in self.looks.items() if name in shown}

    def arrays(self, setups: Collection[str], *columns: str, by: str = "key") -> Iterator[tuple]:
        """Yield each run's set-up, seed and lists in `columns`, without holding them all."""
        runs = self.analysis.runs[self.analysis.runs.setup.isin(setups)]
        setup_of = dict(zip(runs[by], runs.setup, strict=True))  # a twin is stored under another
        for row in self.store.rows(["key", "seed", *columns], setup_of):
            yield setup_of[row["key"]], row["seed"], *(row[name] for name in columns)


def batched(values: Sequence[T], size: int) -> list[Sequence[T]]:
    return [values[first : first + size] for first in range(0, len(values), size)]
