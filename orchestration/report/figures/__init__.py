"""The figures. Each file has `charts(scene)`, and its name in `FIGURES`."""

from collections.abc import Iterator
from importlib import import_module

from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.style import house_style, rendered

FIGURES = (
    *("traces", "diversity", "sweeps", "spread", "ranks", "critical_difference"),
    *("cpu_time", "tours", "routes", "traffic_states"),
)

__all__ = ["Scene", "draw_all"]


def draw_all(scene: Scene, inches: float) -> Iterator[tuple[Chart, bytes, bytes]]:
    """Yield each chart with its PDF and its PNG."""
    with house_style(inches):
        for name in FIGURES:
            for chart in import_module(f"{__name__}.{name}").charts(scene):
                yield chart, *rendered(chart.figure)
