"""The ants' diversity over time."""

from collections.abc import Iterator

from antjam.orchestration.report.figures.curves import Curves
from antjam.orchestration.report.figures.scene import Chart, Scene


def charts(scene: Scene) -> Iterator[Chart]:
    if scene.analysis.runs.diversity.notna().any():
        curves = Curves(scene, "diversity_trace", by="diversity_key")
        for cells in curves.sheets:
            caption = "The share of edges in which two ants differ {}"
            yield curves.chart("diversity", cells, "Diversity", caption)
