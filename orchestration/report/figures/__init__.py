"""The figures. Each file has `charts(scene)`, and its name in `FIGURES`."""

from collections.abc import Iterator, Sequence
from importlib import import_module

from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.style import house_style, save, set_mathematics
from antjam.orchestration.report.names import Names

FIGURES = (
    *("traces", "errors", "series", "ecdf", "sweeps", "spread", "ranks", "critical_difference"),
    *("cpu_time", "tours", "routes", "traffic_states"),
)

__all__ = ["Scene", "draw_all", "save"]


def draw_all(
    scene: Scene, names: Names, inches: float, formulas: Sequence[str]
) -> Iterator[tuple[str, Chart]]:
    """Yield each chart with the name of its file."""
    with house_style(inches, formulas):
        for name in FIGURES:
            for chart in import_module(f"{__name__}.{name}").charts(scene):
                set_mathematics(chart.figure)
                file = names.new(chart.name, chart.environment, *chart.subject, folder="figures")
                yield file, chart
