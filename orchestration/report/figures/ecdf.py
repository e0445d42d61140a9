"""The share of targets that are reached, against the budget since the change, over all cells."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from antjam.core.measures import times_to_reach
from antjam.core.plots import TIMES
from antjam.core.run import Array
from antjam.orchestration.report.choices import MOST_DRAWN
from antjam.orchestration.report.figures.curves import period_of
from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.sheet import logarithmic, sheet
from antjam.orchestration.report.figures.style import marked
from antjam.orchestration.report.palette import Look
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.terminal import count

PERCENTS = np.array([0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50])
_POINTS = 200


def charts(scene: Scene) -> Iterator[Chart]:
    for part in scene.parts:
        best = part.standings.totals.index[: None if scene.every_cell else MOST_DRAWN]
        shown = (part.means.runs > 0) & ~part.means.cell.isin(part.standings.repeats)
        for unit, means in part.means[shown & part.means.algorithm.isin(best)].groupby("f_unit"):
            # Curves compare only over the cells that all algorithms have.
            means = means[means.groupby("cell").cell.transform("size") == means.algorithm.nunique()]
            if len(means):
                yield _chart(scene, part.environment, str(unit), means)


def _chart(scene: Scene, environment: str, unit: str, means: pd.DataFrame) -> Chart:
    longest, runs = max(map(period_of, records(means))), scene.analysis.runs
    x = np.geomspace(0.01 if unit == "milliseconds" else 1, max(longest, 2), _POINTS)
    x = x if unit == "milliseconds" else np.unique(x.round())
    has_optima = bool(runs.has_optima[runs.setup.isin(means.setup)].all())
    legend = scene.legend(means)
    draw = partial(_draw, legend, x, _shares(scene, means, x, has_optima))
    label = TIMES[unit] + "s" * (unit != "milliseconds") + " since the change"
    figure = sheet([means], draw, 1, 2.2, legend, (label, "Share of targets reached"))
    caption = (
        f"The share of targets that runs have reached some time after a change, over "
        f"{count(means.cell.nunique(), 'cell')} under {environment}, each with the same weight. A "
        f"period's targets lie {', '.join(f'{p:g}' for p in PERCENTS)}% above "
        + ("its optimum or best known tour." if has_optima else "the best cost of any run in it.")
    )
    return Chart("ecdf", environment, caption, figure, [] if unit == "iterations" else [unit])


def _shares(scene: Scene, means: pd.DataFrame, x: Array, has_optima: bool) -> dict[str, Array]:
    """Return each algorithm's mean over the cells. A first period counts only if it is alone."""
    rows = {row.setup: row for row in records(means)}

    def draw_of(own: Any) -> tuple[int, int | None]:
        row = rows[own.setup]
        return row.cell, own.seed if row.environment_seed == "per_run" else None

    least: dict[tuple[int, int | None], Array] = {}
    for own, run in () if has_optima else scene.runs(rows):
        lasts = run.trace[run._lasts]
        least[draw_of(own)] = np.minimum(least.get(draw_of(own), lasts), lasts)
    shares = {name: np.zeros(len(x)) for name in means.algorithm}
    for own, run in scene.runs(rows):
        targets = run.optima if has_optima and run.optima is not None else least[draw_of(own)]
        times, row = times_to_reach(run, targets, PERCENTS), rows[own.setup]
        times = np.sort(times[:, run._after_changes] if len(targets) > 1 else times, axis=None)
        shares[row.algorithm] += times.searchsorted(x, "right") / len(times) / row.runs
    return {name: own / means.cell.nunique() for name, own in shares.items()}


def _draw(
    legend: Mapping[str, Look], x: Array, shares: Mapping[str, Array], panel: Axes, _: pd.DataFrame
) -> None:
    logarithmic(panel)
    for place, (name, look) in enumerate(legend.items()):
        spots = x[0] * (x[-1] / x[0]) ** ((np.arange(5) + (place + 0.5) / len(legend)) / 5)
        panel.plot(x, shares[name], color=look.colour, drawstyle="steps-post")
        heights = shares[name][x.searchsorted(spots, "right") - 1]
        panel.plot(spots, heights, linestyle="", zorder=3, **marked(look))
    panel.set(xlim=(x[0], x[-1]), ylim=(0, min(1.02, 0.05 + 1.1 * np.max([*shares.values()]))))
    if x[-1] <= 1000 * x[0]:
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    panel.grid()
