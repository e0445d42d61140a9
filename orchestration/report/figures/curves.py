"""Sheets of a value over time, with the changes and a confidence band."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from antjam.orchestration.analysis.summary import half_width
from antjam.orchestration.report.figures.scene import Chart, Scene, batched
from antjam.orchestration.report.figures.sheet import entitle, fitting, sheet
from antjam.orchestration.report.figures.style import RULE, TRAFFIC, marked
from antjam.orchestration.report.figures.traffic_states import levels_of
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import confidence, setting, span

PERIODS = 10  # more would be too narrow to read
_FALL = 0.05  # the share of a period whose values may lie above the panel
_POINTS = 100  # of a period, and as many again at its start
_SHORTEST = 3  # period that makes a line of its own
_ROWS = 4  # of panels, which fill a page
_TIMES = {"iterations": "Iteration", "evaluations": "Evaluation", "milliseconds": "CPU time (ms)"}

Cells = Sequence[pd.DataFrame]
# Draws more into a cell's panel, and returns the least value that it drew.
Extra = Callable[[Axes, pd.DataFrame], float]


class Curve:
    """The mean and variance at some times `x`, a run at a time (Welford's method)."""

    def __init__(self, row: Any) -> None:
        period, ticks = period_of(row), 1000 if row.f_unit == "milliseconds" else 1
        f, length = period * ticks, row.iterations * ticks
        within = np.r_[np.geomspace(1, f, _POINTS), np.linspace(1, f, _POINTS)].round()
        at = np.add.outer(f * np.arange(PERIODS), within.astype(int) - 1).ravel()
        at = np.unique(np.minimum(at, length - 1))
        self.x, self.is_settled = (at + 1) / ticks, at % f >= int(_FALL * f)
        self.changes = (np.flatnonzero(np.diff(at // f)) + 1)[: None if f >= _SHORTEST else 0]
        self.runs, self.mean, self._squares = 0, np.zeros(len(at)), np.zeros(len(at))

    def add(self, trace: NDArray[np.float64], ends: NDArray[np.float64] | None) -> None:
        values = trace[self.x.astype(int) - 1 if ends is None else ends.searchsorted(self.x)]
        step = values - self.mean
        self.runs += 1
        self.mean += step / self.runs
        self._squares += step * (values - self.mean)

    def band(self, level: float) -> NDArray[np.float64]:
        std = np.sqrt(self._squares / max(self.runs - 1, 1))
        return np.nan_to_num(half_width(std, self.runs, level))


class Curves:
    """One list column of the stored runs, which are found `by` a key of the analysis."""

    def __init__(self, scene: Scene, column: str, by: str = "key") -> None:
        self._scene = scene
        runs = scene.analysis.runs.dropna(subset=by)
        chosen = [scene.means(part) for part in scene.parts]
        sheets = [
            s for means in chosen for s in _sheets(scene, means[means.setup.isin(runs.setup)])
        ]
        self._curves = {r.setup: Curve(r) for cells in sheets for c in cells for r in records(c)}
        for setup, _, values, ends in scene.arrays(self._curves, column, "trace_ends", by=by):
            if values is not None:
                self._curves[setup].add(values, ends)
        drawn = [setup for setup, curve in self._curves.items() if curve.runs]
        sheets = [[c[c.setup.isin(drawn)] for c in s if c.setup.isin(drawn).any()] for s in sheets]
        self.sheets = list(filter(None, sheets))

    def chart(
        self, name: str, cells: Cells, label: str, caption: str, extra: Extra | None = None
    ) -> Chart:
        """The `caption` names the value, and has `{}` where it is to say of what."""
        means = pd.concat(cells)
        first, runs = next(records(means)), [self._curves[setup].runs for setup in means.setup]
        keys = {f"{level} traffic": TRAFFIC[level] for level in TRAFFIC if level in _levels(first)}
        legend, labels = self._scene.legend(means), (_TIMES[first.f_unit], label)
        draw = partial(self._draw, extra)
        figure = sheet(cells, draw, _columns(cells), 1.65, legend, labels, ticks=0.46, shades=keys)
        shades = "Darker periods have heavier traffic" if keys else "Shades mark the periods"
        caption = caption.format(
            f"on {first.instance} under {first.environment}, for up to {PERIODS} periods from the "
            f"start: the mean of {span(runs, 'run')} and its "
            f"{confidence(self._scene.analysis.settings)} confidence band. {shades}. Lines break "
            "at each change, and may start above the panel."
        )
        unit = [] if first.f_unit == "iterations" else [first.f_unit]
        return Chart(name, first.environment, caption, figure, [first.instance, *unit])

    def _draw(self, extra: Extra | None, panel: Axes, cell: pd.DataFrame) -> None:
        rows, scene = list(records(cell)), self._scene
        first, period = self._curves[rows[0].setup], period_of(rows[0])
        x, changes = first.x, first.changes
        broken = np.insert(x, changes, np.nan)
        spacing = min(period if len(changes) else max(period, _SHORTEST), x[-1] / 4)

        opacity = min(0.22, 1 / len(rows))
        for place, row in enumerate(rows):
            curve, look = self._curves[row.setup], scene.looks[row.algorithm]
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

        means = np.array([self._curves[row.setup].mean for row in rows])
        least = min(means.min(), extra(panel, cell) if extra else np.inf)
        most = means[:, first.is_settled].max()
        margin = 0.07 * ((most - least) or most or 1)
        panel.set(xlim=(0, x[-1] + x[0] / 2), ylim=(least - margin, most + margin))
        _shade(panel, np.arange(0, x[-1], period) + x[0] / 2, period, _levels(rows[0]))
        entitle(panel, rows[0].instance, f", {setting(rows[0])}{rows[0].length}")


def period_of(row: Any) -> int:
    return row.iterations if row.m == 0 else min(row.f, row.iterations)


def _sheets(scene: Scene, means: pd.DataFrame) -> Iterator[Cells]:
    """Choose each instance's cells with the extreme f and m, as the paper does."""
    for _, own in means.groupby(["instance", "f_unit"], sort=False):
        for axis in ("f", "m", "iterations"):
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


def _shade(panel: Axes, starts: NDArray[np.float64], period: int, levels: list[str]) -> None:
    levels = levels or ["low", "normal"]
    boxes = [[(x, -1), (x, 2), (x + period, 2), (x + period, -1)] for x in starts]
    shades = [TRAFFIC[levels[at % len(levels)]] for at in range(len(starts))]
    stripes = PolyCollection(boxes, facecolors=shades, edgecolors=RULE, linewidths=0.3)
    stripes.set(transform=panel.get_xaxis_transform(), zorder=0)
    panel.add_collection(stripes, autolim=False)
