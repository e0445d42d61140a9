"""Cost over time (the paper's Fig. 2), above the optimum where that is known."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from antjam.orchestration.report.figures.curves import Curves, period_of
from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.style import INK
from antjam.orchestration.report.tables.layout import records


def charts(scene: Scene) -> Iterator[Chart]:
    curves = Curves(scene, scene.analysis.runs, lambda run: (run.trace, run.ends), fall=True)
    for cells in curves.sheets:
        value, extra = "The best cost since the last change", partial(_draw_optimum, scene)
        chart = curves.chart("traces", cells, "Tour cost", value, extra, scene.traces.y)
        if met := [states for cell in cells if len(states := _states(scene, cell))]:
            is_proven = all(scene.analysis.optima.is_proven[states].all() for states in met)
            what = "the optimum" if is_proven else "the cost of the best known tour"
            chart = chart._replace(caption=f"{chart.caption} The dashed line is {what}.")
        yield chart


def _states(scene: Scene, cell: pd.DataFrame) -> np.ndarray:
    """Return a row for each draw of the changes, with the shown periods' places in the optima."""
    runs = scene.analysis.runs[scene.analysis.runs.setup.isin(cell.setup)]
    if not runs.has_optima.all():
        return np.empty((0, 0), int)
    first, stop = scene.traces.shown.start, min(scene.traces.shown.stop, int(runs.periods.iloc[0]))
    return np.array([scene.analysis.optima.met(s, stop)[first:] for s in runs.sequence.unique()])


def _draw_optimum(scene: Scene, panel: Axes, cell: pd.DataFrame) -> float:
    if not len(states := _states(scene, cell)):
        return np.inf
    costs, period = scene.analysis.optima.upper[states].mean(axis=0), period_of(next(records(cell)))
    starts = period * (scene.traces.shown.start + np.arange(len(costs)))
    panel.hlines(costs, starts, starts + period, INK, (0, (3, 1.5)), linewidth=0.7, zorder=2.5)
    return costs.min()
