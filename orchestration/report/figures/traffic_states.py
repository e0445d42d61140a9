"""The ring of traffic states (the paper's Fig. 1)."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.path import Path

from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.style import INK, SOFT, Sheet, page_width
from antjam.orchestration.report.tables.layout import records

_SHADES = {"low": "#ffffff", "normal": "#d3d8df", "uniform": "#d3d8df", "high": SOFT}
_MOST_STATES = 48


def levels_of(row: Any) -> list[str]:
    """Return the states of a row of the summary, if its environment is the ring of traffic."""
    if row.environment_name != "cyclic_traffic":
        return []
    levels = json.loads(row.environment_params).get("levels", [])
    return levels if set(levels) <= set(_SHADES) else []


def charts(scene: Scene) -> Iterator[Chart]:
    drawn = []
    for part in scene.parts:
        levels = levels_of(next(records(part.means)))
        if 1 < len(levels) <= _MOST_STATES and levels not in drawn:
            drawn.append(levels)
            caption = (
                f"The {len(levels)} states of {part.environment}, each with its level of traffic. "
                "A run starts in the first, and moves on after each period of length f."
            )
            yield Chart("ring", part.environment, caption, _draw(levels))


def _draw(levels: list[str]) -> Figure:
    inches = min(max(2.5, 0.2 * len(levels) + 0.9), page_width())
    figure = Sheet((inches, inches))
    panel = figure.add_axes((0, 0, 1, 1), xlim=(-1.45, 1.45), ylim=(-1.45, 1.45))
    panel.set_axis_off()
    step, radius = 360 / len(levels), 0.85 / inches
    clearance = np.degrees(radius) * 1.12
    for at, level in enumerate(levels):
        angle = 90 - at * step
        x, y = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        panel.add_artist(Circle((x, y), radius, facecolor=_SHADES[level], edgecolor=INK, lw=0.7))
        colour = "white" if level == "high" else INK
        panel.text(x, y, f"{at + 1}\n{level}", color=colour, ha="center", va="center")
        arc = np.radians(np.linspace(angle - clearance, angle - step + clearance, 12))
        path = Path(np.c_[np.cos(arc), np.sin(arc)])
        panel.add_artist(
            FancyArrowPatch(path=path, arrowstyle="-|>", mutation_scale=8, color=INK, lw=0.7)
        )
    panel.text(0, 0, "a change\nafter each\nperiod", color=SOFT, ha="center", va="center")
    return figure
