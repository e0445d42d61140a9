"""The figures. Each file has `charts(scene)`, and its name in `FIGURES`."""

from collections.abc import Iterator
from importlib import import_module

from antjam.orchestration.report.figures.scene import Scene
from antjam.orchestration.report.figures.style import house_style, save
from antjam.orchestration.report.formats.page import Picture
from antjam.orchestration.report.names import Names

FIGURES = (
    *("traces", "diversity", "sweeps", "spread", "ranks", "critical_difference"),
    *("cpu_time", "tours", "routes", "traffic_states"),
)

__all__ = ["Scene", "draw_all"]


def draw_all(scene: Scene, names: Names, inches: float) -> Iterator[Picture]:
    """Write each chart to the store, and yield it for the page."""
    with house_style(inches):
        for name in FIGURES:
            for chart in import_module(f"{__name__}.{name}").charts(scene):
                file = names.new(chart.name, chart.environment, *chart.subject, folder="figures")
                png = save(chart.figure, scene.store, stem := f"figures/{file}")
                yield Picture(chart.environment, stem, chart.caption, png)
