"""The best tours of the last period, on the map."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import NDArray

from antjam.orchestration.report.figures.maps import LOADS, VEHICLES, draw_walk
from antjam.orchestration.report.figures.scene import Chart, Scene, batched
from antjam.orchestration.report.figures.sheet import CHARACTER, shortened
from antjam.orchestration.report.figures.style import SOFT, Sheet, page_width
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import setting, writer_for

_ALGORITHMS = 3
_ROWS = 3
_TITLE, _MARGIN = 0.44, 0.1  # inches


class _Tour(NamedTuple):
    cost: float
    seed: int
    points: NDArray[np.float64]
    walk: NDArray[np.int64]
    loads: Any


def charts(scene: Scene) -> Iterator[Chart]:
    chosen = {part.environment: list(_cells(scene.means(part))) for part in scene.parts}
    rows = [row for cells in chosen.values() for cell in cells for row in cell]
    maps = {digest: scene.store.positions(digest) for digest in {r.instance_digest for r in rows}}
    seeds = {r.setup: _seed(scene, c) for cells in chosen.values() for c in cells for r in c}
    tours = _best(scene, {row.setup: row for row in rows}, maps, seeds)
    for environment, cells in chosen.items():
        for batch in batched([c for c in cells if all(row.setup in tours for row in c)], _ROWS):
            caption = (
                f"The leading algorithms' cheapest tours in the last period under {environment}, "
                "with their costs. Where costs are not distances, a good tour may cross itself."
            )
            if any(tours[cell[0].setup].loads is not None for cell in batch):
                caption += VEHICLES + LOADS
            if batch[0][0].environment_seed == "per_run":
                caption += " Each row shows one draw of the changes: the first seed that all have."
            yield Chart("tours", environment, caption, _draw(batch, tours, scene))


def _cells(means: pd.DataFrame) -> Iterator[list[Any]]:
    """Choose each instance's slowest and mildest changes, where tours are nearest their best."""
    for _, own in means.groupby("instance_order"):
        mildest = own.sort_values(["f", "iterations", "m"], ascending=[False, False, True])
        leaders = own[own.cell == mildest.cell.iloc[0]].sort_values("rank", kind="stable")[
            :_ALGORITHMS
        ]
        yield list(records(leaders.sort_index()))


def _seed(scene: Scene, cell: list[Any]) -> int | None:
    """Only tours of one draw may stand side by side. Return its seed, if each seed has its own."""
    if cell[0].environment_seed != "per_run":
        return None
    runs = scene.analysis.runs
    seeds = (set(runs.seed[runs.setup == row.setup]) for row in cell)
    return min(set.intersection(*seeds), default=-1)


def _best(
    scene: Scene, rows: dict[str, Any], maps: dict[str, Any], seeds: dict[str, int | None]
) -> dict[str, _Tour]:
    best: dict[str, _Tour] = {}
    for own, run in scene.runs(rows):
        row, setup, seed, trace = rows[own.setup], own.setup, own.seed, run.trace
        positions = maps[row.instance_digest] if run.positions is None else run.positions
        is_better = setup not in best or (trace[-1], seed) < best[setup][:2]
        if positions is not None and seeds[setup] in (None, seed) and is_better:
            best[setup] = _Tour(trace[-1], seed, positions[:, :2], run.best_tour, run.loads)
    return best


def _draw(cells: Sequence[list[Any]], tours: dict[str, _Tour], scene: Scene) -> Figure:
    pitch = page_width() / _ALGORITHMS
    side, width = pitch - 2 * _MARGIN, pitch * max(map(len, cells))
    extents = [np.ptp(tours[cell[0].setup].points, axis=0) for cell in cells]
    heights = [side * np.clip(y / x if x else 1, 0.3, 1) + 0.1 for x, y in extents]
    top = total = sum(heights) + len(cells) * (_TITLE + _MARGIN)
    width = max(width, 2 * pitch)

    # One drawing in inches, since a panel for each map would take far longer.
    figure = Sheet((width, total))
    panel = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, total))
    panel.set_axis_off()
    for cell, height in zip(cells, heights, strict=True):
        first, write = cell[0], writer_for([tours[row.setup].cost for row in cell])
        instance = shortened(first.instance, int(width / CHARACTER) - len(setting(first)) - 6)
        panel.text(_MARGIN, top - 0.17, f"{instance}, {setting(first)}", size=9.5)
        for column, row in enumerate(cell):
            tour, left = tours[row.setup], _MARGIN + column * pitch
            name = shortened(row.algorithm, int(side / CHARACTER) - len(write(tour.cost)))
            panel.text(left, top - 0.33, f"{name}: {write(tour.cost)}", color=SOFT)
            points = tour.points - tour.points.min(axis=0)
            points /= max(*(points.max(axis=0) / (side, height)), np.finfo(float).tiny)
            points += np.array([left, top - _TITLE - height])
            draw_walk(panel, points, tour.walk, tour.loads, scene.looks[row.algorithm].colour)
        top -= _TITLE + height + _MARGIN
    return figure
