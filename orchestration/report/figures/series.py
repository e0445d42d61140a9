"""Each recorded series over time."""

from collections.abc import Iterator
from functools import partial

from antjam.core.run import Array, Run
from antjam.orchestration.report.figures.curves import Curves
from antjam.orchestration.report.figures.scene import Chart, Scene

# The label of each built-in series, and what it is.
_OURS = {
    "diversity": ("Diversity", "The share of edges in which two ants differ"),
    "branching": ("Branching factor", "The branching factor of the trails"),
    "entropy": ("Entropy", "The entropy of the trails"),
    "detections": ("Detections", "The share of runs that notice a change"),
}


def charts(scene: Scene) -> Iterator[Chart]:
    runs = scene.analysis.runs
    for name, keys in scene.analysis.series.groupby("name").key:
        name = str(name)
        curves = Curves(scene, runs[runs.key.isin(keys)], partial(_steps, name), name)
        shown = scene.series.get(name, name)
        label, value = _OURS.get(name, (shown, f"The series {shown}"))
        for cells in curves.sheets:
            kind = name if name in _OURS else f"series_{name}"
            yield curves.chart(kind, cells, label if shown == name else shown, value)


def _steps(name: str, run: Run) -> tuple[Array, Array | None]:
    return run.series[name], run.series_ends.get(name)
