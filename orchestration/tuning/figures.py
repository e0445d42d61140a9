"""A race's progress, and each parameter's effect and importance."""

import math
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from antjam.core.parameters import show
from antjam.orchestration.report.figures.sheet import by_name, entitle, logarithmic, sheet
from antjam.orchestration.report.figures.style import INK, SOFT, marked
from antjam.orchestration.report.palette import Look, looks_of
from antjam.orchestration.tuning.entrant import Entrant
from antjam.orchestration.tuning.outcome import behind_defaults

_LABEL = "Behind the defaults (%)"


def progress(entrant: Entrant) -> Figure:
    race, legend = entrant.race, looks_of([entrant.name])
    spent = [0, *(runs for runs, _ in race.leaders)]
    points = _points(entrant).assign(x=[spent[c.round + 1] for c in race.candidates])

    def draw(panel: Axes, own: pd.DataFrame) -> None:
        _scatter(panel, own, legend[entrant.name])
        best = [behind_defaults(race, leader) for _, leader in race.leaders]
        panel.plot(spent[1:], best, color=INK, drawstyle="steps-post")

    return sheet([points], draw, 1, 1.7, legend, ("Runs", _LABEL))


def effects(entrant: Entrant, importance: dict[str, float]) -> Figure:
    legend, candidates = looks_of([entrant.name]), entrant.race.candidates
    groups = [
        _points(entrant).assign(name=name, x=_along_axis([c.values[name] for c in candidates]))
        for name in sorted(entrant.space, key=lambda name: -importance.get(name, 0))
    ]
    draw = partial(_effect, entrant, importance, legend[entrant.name])
    return sheet(groups, draw, 2, 1.4, legend, ("", _LABEL))


def _along_axis(values: list[Any]) -> list[Any]:
    """Spell the values out unless all are numbers, as pandas would take null for a missing one."""
    return values if all(type(v) in (int, float) for v in values) else list(map(show, values))


def _points(entrant: Entrant) -> pd.DataFrame:
    race = entrant.race
    rows = [(behind_defaults(race, c), len(c.scores), c is race.ranked[0]) for c in race.candidates]
    return pd.DataFrame(rows, columns=["score", "runs", "has_won"])


def _effect(
    entrant: Entrant, importance: dict[str, float], look: Look, panel: Axes, points: pd.DataFrame
) -> None:
    name = points.name.iloc[0]
    if not pd.api.types.is_any_real_numeric_dtype(points.x):
        points = points.assign(x=by_name(panel, points.x))
    elif getattr(entrant.space[name].distribution, "log", False) and points.x.min() > 0:
        logarithmic(panel)
    _scatter(panel, points, look)
    entitle(panel, name, f": importance {importance[name]:.0%}" if name in importance else "")


def _scatter(panel: Axes, points: pd.DataFrame, look: Look) -> None:
    panel.axhline(0, color=SOFT, linewidth=0.5, zorder=1)
    sizes = 3 + 40 * (points.runs / points.runs.max())
    panel.scatter(points.x, points.score, sizes, look.colour, alpha=0.55, linewidths=0)
    won = points[points.has_won]
    panel.plot(won.x, won.score, linestyle="", **marked(Look(INK, "*"), 5))
    low, high = points.score.min(), max(points.score.quantile(0.85), 0)
    if math.isfinite(low) and high > low:  # a few very poor ones would flatten the rest
        panel.set_ylim(low - 0.08 * (high - low), high + 0.15 * (high - low))
    panel.grid(axis="y")
