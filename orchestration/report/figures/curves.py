"""Sheets of a value over time, with the changes and a confidence band."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from antjam.core.plots import TIMES
from antjam.core.run import Array, Run
from antjam.orchestration.analysis.summary import half_width
from antjam.orchestration.report.figures.scene import Chart, Scene, batched
from antjam.orchestration.report.figures.sheet import entitle, fitting, sheet
from antjam.orchestration.report.figures.style import RULE, TRAFFIC, marked
from antjam.orchestration.report.figures.traffic_states import levels_of
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import confidence, setting, span
from antjam.orchestration.terminal import count

_FALL = 0.05  # the share of a period whose costs may lie above the panel
_POINTS = 100  # of a period, and as many again at its start
_SHORTEST = 3  # period that makes a line of its own
_ROWS = 4  # of panels, which fill a page

Cells = Sequence[pd.DataFrame]
# Gives a run's values over time, and where each ends if they are not one to an iteration.
Steps = Callable[[Run], tuple[Array, Array | None]]
# Draws more into a cell's panel, and returns the least value that it drew.
Extra = Callable[[Axes, pd.DataFrame], float]


class Curve:
    """The mean and variance at some times `x`, a run at a time (Welford's method)."""

    def __init__(self, row: Any, periods: range) -> None:
        period, ticks = period_of(row), 1000 if row.f_unit == "milliseconds" else 1
        f, length = period * ticks, row.iterations * ticks
        within = np.r_[np.geomspace(1, f, _POINTS), np.linspace(1, f, _POINTS)].round()
        at = np.add.outer(f * np.array(periods), within.astype(int) - 1).ravel()
        at = np.unique(np.minimum(at, length - 1))
        self.x, self.is_settled = (at + 1) / ticks, at % f >= int(_FALL * f)
        self.start, self.tick = period * periods.start, 1 / ticks
        self.changes = (np.flatnonzero(np.diff(at // f)) + 1)[: None if f >= _SHORTEST else 0]
        self.runs, self._counts = 0, np.zeros(len(at))
        self._mean, self._squares = np.zeros((2, len(at)))

    def add(self, values: Array, ends: Array | None) -> None:
        """A series may lack a value here and there."""
        places = self.x.astype(int) - 1 if ends is None else ends.searchsorted(self.x)
        values = values[np.minimum(places, len(values) - 1)]
        is_there = np.isfinite(values)
        values = np.where(is_there, values, self._mean)
        step = values - self._mean
        self.runs, self._counts = self.runs + 1, self._counts + is_there
        self._mean += step / np.maximum(self._counts, 1)
        self._squares += step * (values - self._mean)

    @property
    def mean(self) -> Array:
        return np.where(self._counts > 0, self._mean, np.nan)

    def band(self, level: float) -> Array:
        std = np.sqrt(self._squares / np.maximum(self._counts - 1, 1))
        counts, places = np.unique(self._counts, return_inverse=True)
        return np.nan_to_num(std * half_width(1, counts, level)[places])


class Curves:
    """Some `steps` of the `runs`, in the cells that `report.traces` chooses.

    Values that `fall` steeply after each change may start above the panel.
    """

    def __init__(
        self, scene: Scene, runs: pd.DataFrame, steps: Steps, *series: str, fall: bool = False
    ) -> None:
        self._scene, self._fall = scene, fall
        setups = {s for s in runs.setup.unique() if scene.traced is None or s in scene.traced}
        wide = replace(scene, every_cell=True) if scene.traces.only else scene
        chosen = [wide.means(part) for part in (wide.parts if setups else ())]
        sheets = [s for means in chosen for s in _sheets(scene, means[means.setup.isin(setups)])]
        rows = (row for cells in sheets for cell in cells for row in records(cell))
        self._curves = {row.setup: Curve(row, scene.traces.shown) for row in rows}
        for own, run in scene.runs(self._curves, *series, among=runs):
            self._curves[own.setup].add(*steps(run))
        drawn = [setup for setup, curve in self._curves.items() if np.isfinite(curve.mean).any()]
        sheets = [[c[c.setup.isin(drawn)] for c in s if c.setup.isin(drawn).any()] for s in sheets]
        self.sheets = list(filter(None, sheets))

    def chart(
        self,
        name: str,
        cells: Cells,
        label: str,
        value: str,
        extra: Extra | None = None,
        y: Sequence[float] = (),
    ) -> Chart:
        """`value` begins the caption, and `y` has the ends of that axis, if they are given."""
        means, shown = pd.concat(cells), self._scene.traces.shown
        first, runs = next(records(means)), [self._curves[setup].runs for setup in means.setup]
        keys = {f"{level} traffic": TRAFFIC[level] for level in TRAFFIC if level in _levels(first)}
        legend, labels = self._scene.legend(means), (TIMES[first.f_unit], label)
        draw = partial(self._draw, extra, y)
        figure = sheet(cells, draw, _columns(cells), 1.65, legend, labels, ticks=0.46, shades=keys)
        shades = "Darker periods have heavier traffic" if keys else "Shades mark the periods"
        start = f"period {shown.start}" if shown.start else "the start"
        caption = (
            f"{value} on {first.instance} under {first.environment}, for up to "
            f"{count(len(shown), 'period')} from {start}: the mean of {span(runs, 'run')} and its "
            f"{confidence(self._scene.analysis.settings)} confidence band. {shades}. Lines break "
            f"at each change{', and may start above the panel' * self._fall}."
        )
        unit = [] if first.f_unit == "iterations" else [first.f_unit]
        return Chart(name, first.environment, caption, figure, [first.instance, *unit])

    def _draw(
        self, extra: Extra | None, y: Sequence[float], panel: Axes, cell: pd.DataFrame
    ) -> None:
        rows, scene = list(records(cell)), self._scene
        first, period = self._curves[rows[0].setup], period_of(rows[0])
        x, changes, start = first.x, first.changes, first.start
        broken = np.insert(x, changes, np.nan)
        spacing = min(period if len(changes) else max(period, _SHORTEST), (x[-1] - start) / 4)

        opacity = min(0.22, 1 / len(rows))
        for place, row in enumerate(rows):
            curve, look = self._curves[row.setup], scene.looks[row.algorithm]
            mean, band = curve.mean, curve.band(scene.analysis.settings.level)
            cuts = np.union1d(changes, np.flatnonzero(np.diff(np.isnan(mean))) + 1)
            lows, highs = (np.split(np.c_[x, mean + side], cuts) for side in (-band, band))
            outlines = [np.r_[low, high[::-1]] for low, high in zip(lows, highs, strict=True)]
            bands = PolyCollection(outlines, facecolors=look.colour, alpha=opacity, linewidths=0)
            panel.add_collection(bands, autolim=False)
            # Markers take turns, so that none hides another.
            turn = spacing * (0.2 + 0.7 * (place + 0.5) / len(rows))
            spots = np.arange(start, x[-1], spacing) + turn
            markers = np.searchsorted(x, spots[spots <= x[-1]])
            panel.plot(broken, np.insert(mean, changes, np.nan), color=look.colour)
            panel.plot(x[markers], mean[markers], linestyle="", zorder=3, **marked(look, 3.9))

        means = np.array([self._curves[row.setup].mean for row in rows])
        least = min(np.nanmin(means), extra(panel, cell) if extra else np.inf)
        is_clipped = self._fall and first.is_settled.any()
        most = np.nanmax(means[:, first.is_settled] if is_clipped else means)
        margin = 0.07 * ((most - least) or abs(most) or 1)
        panel.set(xlim=(start, x[-1] + first.tick / 2), ylim=y or (least - margin, most + margin))
        starts = np.arange(start, x[-1], period) + first.tick / 2
        _shade(panel, starts, period, _levels(rows[0]), scene.traces.shown.start)
        entitle(panel, rows[0].instance, f", {setting(rows[0])}{rows[0].length}")


def period_of(row: Any) -> int:
    return row.iterations if row.m == 0 else min(row.f, row.iterations)


def _sheets(scene: Scene, means: pd.DataFrame) -> Iterator[Cells]:
    """Choose each instance's cells with the extreme f and m, as the paper does, unless told."""
    for _, own in means.groupby(["instance", "f_unit"], sort=False):
        for axis in ("f", "m", "iterations"):
            if not getattr(scene.traces, axis, ()):
                own = scene.thinned(own, axis, 2)
        cells = [cell for _, cell in own.groupby("cell")]
        yield from batched(cells, _ROWS * _columns(cells))


def _columns(cells: Cells) -> int:
    """Many algorithms need the whole width."""
    return fitting(2 if len(cells) > 2 and max(map(len, cells)) <= 4 else 1)


def _levels(row: Any) -> list[str]:
    """Return the states of traffic, if their shades would show the changes."""
    levels = levels_of(row)
    return levels if len({TRAFFIC[level] for level in levels}) > 1 else []


def _shade(panel: Axes, starts: Array, period: int, levels: list[str], first: int) -> None:
    levels = levels or ["low", "normal"]
    boxes = [[(x, -1), (x, 2), (x + period, 2), (x + period, -1)] for x in starts]
    shades = [TRAFFIC[levels[(first + at) % len(levels)]] for at in range(len(starts))]
    stripes = PolyCollection(boxes, facecolors=shades, edgecolors=RULE, linewidths=0.3)
    stripes.set(transform=panel.get_xaxis_transform(), zorder=0)
    panel.add_collection(stripes, autolim=False)
