"""The error against the optimum over time."""

from collections.abc import Iterator

import numpy as np

from antjam.core.run import Array, Run
from antjam.orchestration.report.figures.curves import Curves
from antjam.orchestration.report.figures.scene import Chart, Scene


def charts(scene: Scene) -> Iterator[Chart]:
    runs = scene.analysis.runs
    curves = Curves(scene, runs[runs.relative_error.notna()], _steps, fall=True)
    what = "the optimum" if scene.analysis.states.proven.all() else "the best known tour"
    for cells in curves.sheets:
        value = f"The best cost since the last change, in percent above {what},"
        yield curves.chart("errors", cells, "Error (%)", value, lambda *_: 0.0)


def _steps(run: Run) -> tuple[Array, Array | None]:
    assert run.optima is not None
    return np.maximum(100 * (run.trace / run._by_step(run.optima) - 1), 0), run.ends
