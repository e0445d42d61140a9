"""Cost against iteration, with the changes and a confidence band (the paper's Fig. 2)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Polygon
from numpy.typing import NDArray

from antjam.orchestration.analysis.summary import half_width
from antjam.orchestration.report.figures.ring import levels_of
from antjam.orchestration.report.figures.scene import Chart, Scene, batched
from antjam.orchestration.report.figures.sheet import entitle, sheet
from antjam.orchestration.report.figures.style import TRAFFIC, marked
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import confidence, setting, span

_PERIODS = 10  # more would be too narrow to read
_POINTS = 120  # of a period
_PANELS = 8


class _Curve:
    """The mean and variance of some points of the traces, a run at a time (Welford's method)."""

    def __init__(self, f: int, iterations: int) -> None:
        f = min(f, iterations)
        # The cost falls fastest after a change, so most points of a long period lie there.
        within = np.unique(np.geomspace(1, f, _POINTS).round()) if f > _POINTS else np.arange(f) + 1
        at = np.add.outer(f * np.arange(_PERIODS), within.astype(int) - 1).ravel()
        self.at = np.unique(np.minimum(at, iterations - 1))
        self.runs, self.mean, self._squares = 0, np.zeros(len(self.at)), np.zeros(len(self.at))

    def add(self, trace: NDArray[np.float64]) -> None:
        values = trace[self.at]
        step = values - self.mean
        self.runs += 1
        self.mean += step / self.runs
        self._squares += step * (values - self.mean)

    def band(self, level: float) -> NDArray[np.float64]:
        std = np.sqrt(self._squares / max(self.runs - 1, 1))
        return np.nan_to_num(half_width(std, self.runs, level))


def charts(scene: Scene) -> Iterator[Chart]:
    sheets = [cells for part in scene.parts for cells in _sheets(scene, scene.means(part))]
    curves = {
        row.setup: _Curve(_period(row), row.iterations)
        for cells in sheets
        for cell in cells
        for row in records(cell)
    }
    for setup, _, trace in scene.arrays(curves, "trace"):
        curves[setup].add(trace)

    for cells in sheets:
        means = pd.concat(cells)
        first = next(iter(records(means)))
        legend = scene.legend(means)
        columns = 1 if len(legend) > 4 or len(cells) < 3 else 2
        figure, panels = sheet(len(cells), columns, 1.65, legend, "Iteration", "Tour cost")
        for panel, cell in zip(panels, cells, strict=True):
            _draw(panel, cell, curves, scene)
        shades = "The darker the period, the heavier its traffic" if levels_of(first) else ""
        caption = (
            f"The best cost since the last change on {first.instance} under {first.environment}, "
            f"for up to {_PERIODS} periods from the start: the mean of {span(means.runs, 'run')} "
            f"and its {confidence(scene.analysis.settings)} confidence band. "
            f"{shades or 'The shade alternates at each change'}."
        )
        yield Chart("traces", first.environment, caption, figure, [first.instance])


def _sheets(scene: Scene, means: pd.DataFrame) -> Iterator[list[pd.DataFrame]]:
    """Choose each instance's cells with the extreme f and m, as the paper does."""
    for _, own in means.groupby("instance", sort=False):
        for axis in ("f", "m", "iterations"):
            own = own[own[axis].isin(scene.some(sorted(own[axis].unique()), 2))]
        yield from map(list, batched([cell for _, cell in own.groupby("cell")], _PANELS))


def _period(row: Any) -> int:
    return row.iterations if row.m == 0 else row.f


def _draw(panel: Axes, cell: pd.DataFrame, curves: dict[str, _Curve], scene: Scene) -> None:
    rows = list(records(cell))
    period = min(_period(rows[0]), rows[0].iterations)
    for place, row in enumerate(rows):
        curve, look = curves[row.setup], scene.looks[row.algorithm]
        x, band = curve.at + 1, curve.band(scene.analysis.settings.level)
        outline = np.c_[np.r_[x, x[::-1]], np.r_[curve.mean + band, (curve.mean - band)[::-1]]]
        panel.add_artist(Polygon(outline, facecolor=look.colour, alpha=0.25, linewidth=0))
        # Markers take turns, so that none hides another.
        spacing = min(period, x[-1] / 5)
        spots = np.arange(0, x[-1], spacing) + spacing * (0.25 + 0.6 * (place + 0.5) / len(rows))
        markers = np.unique(np.searchsorted(x, spots).clip(max=len(x) - 1))
        panel.plot(
            x, curve.mean, markevery=list(markers), solid_joinstyle="round", **marked(look, 3.8)
        )
    _shade(panel, period, x[-1], levels_of(rows[0]) or ["low", "normal"])
    panel.set_xlim(0, x[-1] + 0.5)
    entitle(panel, rows[0].instance, f", {setting(rows[0].f, rows[0].m)}")


def _shade(panel: Axes, period: int, end: int, levels: list[str]) -> None:
    starts = np.arange(0, end, period) + 0.5
    boxes = [[(x, -1), (x, 2), (x + period, 2), (x + period, -1)] for x in starts]
    shades = [TRAFFIC[levels[at % len(levels)]] for at in range(len(starts))]
    stripes = PolyCollection(boxes, facecolors=shades, edgecolors="#cdd3db", linewidths=0.3)
    stripes.set(transform=panel.get_xaxis_transform(), zorder=0)
    panel.add_collection(stripes, autolim=False)
