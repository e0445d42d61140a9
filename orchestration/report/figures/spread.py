"""The spread over seeds, on one scale for all cells."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from antjam.orchestration.analysis.setups import PACE
from antjam.orchestration.config.measures import OWN
from antjam.orchestration.report.figures.scene import Chart, Scene, batched
from antjam.orchestration.report.figures.sheet import entitle, sheet
from antjam.orchestration.report.figures.style import RULE, SOFT, marked
from antjam.orchestration.report.palette import Look
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import capital, magnitude, pace, span

_PANELS = 6
_BARS = 32  # that fit in a panel of half the width
_QUANTILES = {"least": 0, "low": 0.25, "median": 0.5, "high": 0.75, "most": 1}


def charts(scene: Scene) -> Iterator[Chart]:
    # A percentage of any other measure may mean nothing, so that shows its own values.
    measure = scene.analysis.measure
    label = "Behind best mean (%)" if measure._unit else capital(measure.title)
    scale = ", in percent behind the best mean of its cell" if measure._unit else ""
    subject = [] if measure._unit else [measure.name.removeprefix(OWN)]
    for part in scene.parts:
        means = scene.means(part).dropna(subset="gap" if measure._unit else measure.name)
        if not (legend := scene.legend(means)):
            continue
        means = scene.thinned(
            scene.thinned(means, "f", 2), "m", 4 if 4 * len(legend) <= _BARS else 2
        )
        if not (means.runs > 1).any():
            continue
        means = means.join(_quantiles(scene, means), on="setup")
        groups = [own for _, own in means.groupby(["instance_order", *PACE])]
        xlabel = "Magnitude of change, m" if means.m.notna().any() else ""
        for batch in batched(groups, _PANELS):
            columns = 1 if len(legend) * means.m.nunique() > _BARS else 2
            draw = partial(_draw, legend, bool(measure._unit))
            ticks = 0.28 if measure._unit else 0.46
            figure = sheet(batch, draw, columns, 1.35, legend, (xlabel, label), ticks=ticks)
            caption = (
                f"The {scene.analysis.measure.title} of {span(means.runs, 'run')} under "
                f"{part.environment}{scale}. The marker is "
                "the median, the bar spans the middle half of the runs, and the line all of them."
            )
            yield Chart("spread", part.environment, caption, figure, subject)


def _quantiles(scene: Scene, means: pd.DataFrame) -> pd.DataFrame:
    measure = scene.analysis.measure
    runs = scene.analysis.runs[["setup", measure.name]].merge(means[["setup", "best", "scale"]])
    gaps = (scene.gap(runs) if measure._unit else runs[measure.name]).groupby(runs.setup)
    return pd.DataFrame({name: gaps.quantile(share) for name, share in _QUANTILES.items()})


def _draw(legend: Mapping[str, Look], has_zero: bool, panel: Axes, means: pd.DataFrame) -> None:
    places, magnitudes = pd.factorize(means.m, use_na_sentinel=False)
    step = min(0.8 / len(legend), 0.2)
    inches = panel.bbox.width / panel.figure.dpi * step / len(magnitudes)
    bar = min(7.0, 72 * inches * 0.75)
    for at, (name, look) in enumerate(legend.items()):
        chosen = (means.algorithm == name).to_numpy()
        x = places[chosen] + step * (at - (len(legend) - 1) / 2)
        least, low, median, high, most = means[list(_QUANTILES)].to_numpy()[chosen].T
        for ends, width, alpha in [((least, most), 0.7, 1.0), ((low, high), bar, 0.45)]:
            y = np.c_[*ends, np.full(len(x), np.nan)].ravel()
            panel.plot(
                x.repeat(3), y, color=look.colour, lw=width, alpha=alpha, solid_capstyle="butt"
            )
        panel.plot(x, median, linestyle="", **marked(look))
    if has_zero:
        panel.axhline(0, color=SOFT, linewidth=0.5, zorder=1)
    panel.set_xticks(range(len(magnitudes)), [magnitude(m) for m in magnitudes])
    panel.set_xlim(-0.5, len(magnitudes) - 0.5)
    panel.grid(axis="y")
    panel.tick_params(axis="x", length=0, pad=5)
    borders = np.arange(1, len(magnitudes)) - 0.5
    panel.vlines(borders, 0, 1, RULE, lw=0.5, transform=panel.get_xaxis_transform(), zorder=1)
    first = next(records(means))
    entitle(panel, first.instance, f", {pace(first)}{first.length}")
