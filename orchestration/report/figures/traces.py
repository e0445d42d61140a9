"""Cost over time (the paper's Fig. 2), above the optimum where that is known."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from antjam.orchestration.report.figures.curves import PERIODS, Curves, period_of
from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.style import INK
from antjam.orchestration.report.tables.layout import records


def charts(scene: Scene) -> Iterator[Chart]:
    curves = Curves(scene, "trace")
    for cells in curves.sheets:
        caption = "The best cost since the last change {}"
        if met := [states for cell in cells if len(states := _states(scene, cell))]:
            is_proven = all(scene.analysis.optima.is_proven[states].all() for states in met)
            what = "the optimum" if is_proven else "the cost of the best known tour"
            caption += f" The dashed line is {what}."
        yield curves.chart("traces", cells, "Tour cost", caption, partial(_draw_optimum, scene))


def _states(scene: Scene, cell: pd.DataFrame) -> np.ndarray:
    """Return a row for each draw of the changes, with its first periods' places in the optima."""
    runs = scene.analysis.runs[scene.analysis.runs.setup.isin(cell.setup)]
    if runs.offline_error.isna().any():
        return np.empty((0, 0), int)
    periods = min(PERIODS, int(runs.periods.iloc[0]))
    return np.array([scene.analysis.optima.met(s, periods) for s in runs.sequence.unique()])


def _draw_optimum(scene: Scene, panel: Axes, cell: pd.DataFrame) -> float:
    if not len(states := _states(scene, cell)):
        return np.inf
    costs, period = scene.analysis.optima.upper[states].mean(axis=0), period_of(next(records(cell)))
    starts = period * np.arange(len(costs))
    panel.hlines(costs, starts, starts + period, INK, (0, (3, 1.5)), linewidth=0.7, zorder=2.5)
    return costs.min()
