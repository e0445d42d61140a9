"""Quality against CPU time, since an iteration is not the same work in every algorithm."""

from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from antjam.orchestration.report.figures.scene import Chart, Scene, batched
from antjam.orchestration.report.figures.sheet import entitle, logarithmic, sheet
from antjam.orchestration.report.figures.style import SOFT, marked
from antjam.orchestration.report.palette import Look
from antjam.orchestration.report.wording import about_processors

_PANELS = 9
_LABELS = ("CPU seconds per run", "Behind best mean (%)")


def charts(scene: Scene) -> Iterator[Chart]:
    for part in scene.parts:
        means = scene.means(part).dropna(subset="gap")
        means = means[~means.cell.isin(part.standings.repeats)]
        # Averages compare only over the cells that all of an instance's algorithms have.
        algorithms = means.algorithm.groupby(means.instance).transform("nunique")
        means = means[
            (means.groupby("cell").cell.transform("size") == algorithms) & (algorithms > 1)
        ]
        means = means[means.seconds > 0]
        legend = scene.legend(means)
        groups = [own for _, own in means.groupby(["instance_order", "unit_order"])]
        for batch in batched(groups, _PANELS):
            figure = sheet(batch, partial(_draw, legend), 3, 1.6, legend, _LABELS)
            caption = (
                f"Quality against CPU time under {part.environment}: the percent by which an "
                f"algorithm's {scene.analysis.measure.title} is behind a cell's best, averaged "
                "over the instance's cells. A line joins those that no other beats in both."
                f"{about_processors(part.processors)}"
            )
            yield Chart("cpu_time", part.environment, caption, figure)


def _draw(legend: Mapping[str, Look], panel: Axes, means: pd.DataFrame) -> None:
    points = means.groupby("algorithm")[["seconds", "gap"]].mean().sort_values(["seconds", "gap"])
    front = points[points.gap == points.gap.cummin()]
    panel.plot(front.seconds, front.gap, color=SOFT, linewidth=0.6, drawstyle="steps-post")
    for name, seconds, gap in points.itertuples():
        panel.plot(seconds, gap, clip_on=False, **marked(legend[name], 6.5))
    least, most = points.seconds.min(), points.seconds.max()
    if most > 20 * least:
        logarithmic(panel)
        panel.xaxis.set_major_locator(LogLocator(numticks=5))
        panel.set_xlim(least / 2.5, most * 2.5)
    else:
        panel.set_xlim(0, most * 1.15)
        panel.locator_params(axis="x", nbins=4)
    top = max(points.gap.max(), 0.01)
    panel.set_ylim(-0.06 * top, 1.1 * top)
    panel.grid()
    unit = means.f_unit.iloc[0]
    entitle(panel, means.instance.iloc[0], "" if unit == "iterations" else f", equal {unit}")
