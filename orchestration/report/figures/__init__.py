"""The figures. Each file has `charts(scene)`, and a line in `FIGURES`."""

from collections.abc import Iterator

from antjam.orchestration.report.figures import cpu_time, ranks, ring, spread, tours, traces
from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.style import house_style, rendered

FIGURES = (traces, spread, ranks, cpu_time, tours, ring)

__all__ = ["Scene", "draw_all"]


def draw_all(scene: Scene) -> Iterator[tuple[Chart, bytes, bytes]]:
    """Yield each chart with its PDF and its PNG."""
    with house_style():
        for module in FIGURES:
            for chart in module.charts(scene):
                yield chart, *rendered(chart.figure)
