"""Cost against iteration, with the changes and a confidence band (the paper's Fig. 2)."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from antjam.orchestration.analysis.summary import half_width
from antjam.orchestration.report.figures.ring import levels_of
from antjam.orchestration.report.figures.scene import Chart, Scene, batched
from antjam.orchestration.report.figures.sheet import entitle, sheet
from antjam.orchestration.report.figures.style import RULE, TRAFFIC, marked
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import confidence, setting, span

_PERIODS = 10  # more would be too narrow to read
_FALL = 0.05  # the share of a period whose costs may lie above the panel
_POINTS = 100  # of a period, and as many again at its start
_SHORTEST = 3  # period that makes a line of its own
_ROWS = 4  # of panels, which fill a page


class _Curve:
    """The mean and variance of some points of the traces, a run at a time (Welford's method)."""

    def __init__(self, f: int, iterations: int) -> None:
        within = np.r_[np.geomspace(1, f, _POINTS), np.linspace(1, f, _POINTS)].round()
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
        first = next(records(means))
        legend = scene.legend(means)
        columns, levels = _columns(cells), _levels(first)
        keys = {f"{level} traffic": TRAFFIC[level] for level in TRAFFIC if level in levels}
        draw, labels = partial(_draw, scene, curves), ("Iteration", "Tour cost")
        figure = sheet(cells, draw, columns, 1.65, legend, labels, ticks=0.46, shades=keys)
        shades = "Darker periods have heavier traffic." if levels else "Shades mark the periods."
        caption = (
            f"The best cost since the last change on {first.instance} under {first.environment}, "
            f"for up to {_PERIODS} periods from the start: the mean of {span(means.runs, 'run')} "
            f"and its {confidence(scene.analysis.settings)} confidence band. "
            f"{shades} Lines break at each change, and may start above the panel."
        )
        yield Chart("traces", first.environment, caption, figure, [first.instance])


def _sheets(scene: Scene, means: pd.DataFrame) -> Iterator[Sequence[pd.DataFrame]]:
    """Choose each instance's cells with the extreme f and m, as the paper does."""
    for _, own in means.groupby("instance", sort=False):
        for axis in ("f", "m", "iterations"):
            own = own[own[axis].isin(scene.some(sorted(own[axis].unique()), 2))]
        cells = [cell for _, cell in own.groupby("cell")]
        yield from batched(cells, _ROWS * _columns(cells))


def _columns(cells: Sequence[pd.DataFrame]) -> int:
    """Many algorithms need the whole width."""
    return 2 if len(cells) > 2 and max(map(len, cells)) <= 4 else 1


def _levels(row: Any) -> list[str]:
    """Return the states of traffic, if their shades would show the changes."""
    levels = levels_of(row)
    return levels if len({TRAFFIC[level] for level in levels}) > 1 else []


def _period(row: Any) -> int:
    return row.iterations if row.m == 0 else min(row.f, row.iterations)


def _draw(scene: Scene, curves: dict[str, _Curve], panel: Axes, cell: pd.DataFrame) -> None:
    rows = list(records(cell))
    period, at = _period(rows[0]), curves[rows[0].setup].at
    x, changes = at + 1.0, np.flatnonzero(np.diff(at // period)) + 1
    if period < _SHORTEST:
        changes = changes[:0]
    broken = np.insert(x, changes, np.nan)
    settled = at % period >= int(_FALL * period)
    spacing = min(max(period, _SHORTEST), x[-1] / 4)

    opacity = min(0.22, 1 / len(rows))
    for place, row in enumerate(rows):
        curve, look = curves[row.setup], scene.looks[row.algorithm]
        band = curve.band(scene.analysis.settings.level)
        lows, highs = (np.split(np.c_[x, curve.mean + y], changes) for y in (-band, band))
        outlines = [np.r_[low, high[::-1]] for low, high in zip(lows, highs, strict=True)]
        bands = PolyCollection(outlines, facecolors=look.colour, alpha=opacity, linewidths=0)
        panel.add_collection(bands, autolim=False)
        # Markers take turns, so that none hides another.
        spots = np.arange(0, x[-1], spacing) + spacing * (0.2 + 0.7 * (place + 0.5) / len(rows))
        markers = np.searchsorted(x, spots[spots <= x[-1]])
        panel.plot(broken, np.insert(curve.mean, changes, np.nan), color=look.colour)
        panel.plot(x[markers], curve.mean[markers], linestyle="", zorder=3, **marked(look, 3.9))

    means = np.array([curves[row.setup].mean for row in rows])
    least, most = means.min(), means[:, settled].max()
    margin = 0.07 * ((most - least) or most or 1)
    panel.set(xlim=(0, x[-1] + 0.5), ylim=(least - margin, most + margin))
    _shade(panel, period, x[-1], _levels(rows[0]) or ["low", "normal"])
    entitle(panel, rows[0].instance, f", {setting(rows[0].f, rows[0].m)}{rows[0].length}")


def _shade(panel: Axes, period: int, end: float, levels: list[str]) -> None:
    starts = np.arange(0, end, period) + 0.5
    boxes = [[(x, -1), (x, 2), (x + period, 2), (x + period, -1)] for x in starts]
    shades = [TRAFFIC[levels[at % len(levels)]] for at in range(len(starts))]
    stripes = PolyCollection(boxes, facecolors=shades, edgecolors=RULE, linewidths=0.3)
    stripes.set(transform=panel.get_xaxis_transform(), zorder=0)
    panel.add_collection(stripes, autolim=False)
