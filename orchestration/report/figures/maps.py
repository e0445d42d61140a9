"""A solution on a map."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from antjam.core.problems.problem import routes_of
from antjam.orchestration.report.figures.style import INK
from antjam.orchestration.report.palette import OTHERS
from antjam.orchestration.report.wording import amount

_MOST_LOADS = 25
VEHICLES = " Each vehicle has a colour, and the square is the depot."
LOADS = f" With up to {_MOST_LOADS} vehicles, a number gives each one's load."


def draw_walk(
    panel: Axes,
    points: NDArray[Any],
    walk: NDArray[Any],
    loads: Sequence[float] | None,
    colour: str,
) -> None:
    """Draw a tour in this colour, or each vehicle in one of its own. `points` go by city."""
    dot, routes = float(np.clip(22 / len(points) ** 0.5, 0.3, 2.5)), routes_of(walk)
    colours = cycle([colour] if loads is None else OTHERS)
    for number, (route, own) in enumerate(zip(routes, colours, strict=False)):
        path = points[route]
        panel.plot(*path.T, color=own, linewidth=0.3 + dot / 4)
        if loads is not None and len(routes) <= _MOST_LOADS:
            box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": own, "lw": 0.6}
            # Far from the crowd at the depot, and between two stops, whose names stay free.
            middles = (path[:-1] + path[1:]) / 2
            spot = middles[np.hypot(*(middles - path[0]).T).argmax()]
            style = {"ha": "center", "va": "center"}
            panel.text(*spot, amount(loads[number]), size=5.5, bbox=box, zorder=4, **style)  # type: ignore[call-arg, arg-type]
    panel.plot(*points.T, "o", color=INK, markersize=dot, markeredgewidth=0)
    if loads is not None:
        panel.plot(*points[walk[0]], "s", color=INK, markersize=5, zorder=5)
