"""The ants' diversity over time."""

from collections.abc import Iterator

from antjam.orchestration.report.figures.curves import Curves, subject_of
from antjam.orchestration.report.figures.scene import Chart, Scene


def charts(scene: Scene) -> Iterator[Chart]:
    if scene.analysis.runs.diversity.notna().any():
        curves = Curves(scene, "diversity_trace", by="diversity_key")
        for cells in curves.sheets:
            caption = f"The share of edges in which two ants differ {curves.caption(cells)}"
            figure, environment = curves.figure(cells, "Diversity"), cells[0].environment.iloc[0]
            yield Chart("diversity", environment, caption, figure, subject_of(cells))
