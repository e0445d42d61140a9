"""A quick look at one run or one route. A report's figures are in `orchestration/report/`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

TIMES = {"iterations": "Iteration", "evaluations": "Evaluation", "milliseconds": "CPU time (ms)"}
_MOST_NAMES, _MOST_CHANGES = 30, 100
_GREY = "#cdd3db"


def plot_steps(ax: Any, values: Array, ends: Array, f: int, unit: str, label: str) -> Any:
    """Each value holds until its end. Upright lines mark the changes."""
    ax = ax or _new_axes()
    if len(changes := np.arange(f, ends[-1], f)) <= _MOST_CHANGES:
        ax.vlines(changes, 0, 1, _GREY, linewidth=0.6, transform=ax.get_xaxis_transform(), zorder=0)
    ax.plot(np.r_[0, ends], np.r_[values[0], values], drawstyle="steps-pre")
    ax.set_xlabel(TIMES[unit])
    ax.set_ylabel(label, parse_math=False)
    return ax


def plot_route(ax: Any, names: Sequence[str], legs: Array, points: Array | None) -> Any:
    ax, is_named = ax or _new_axes(), len(names) <= _MOST_NAMES
    ax.set_title(f"{len({*names}):,} stops, cost {legs.sum():,.6g}")
    if points is None:
        ax.barh(np.arange(len(legs)), legs)
        if is_named:
            ways = map("{} → {}".format, names, [*names[1:], names[0]])
            ax.set_yticks(range(len(legs)), list(ways), parse_math=False)
        ax.set(xlabel="Cost of the leg", ylim=(len(legs) - 0.5, -0.5))
        return ax
    points = points[:, :2]
    (line,) = ax.plot(*np.r_[points, points[:1]].T, marker="o", markersize=20 / len(points) ** 0.5)
    ax.plot(*points[0], "ko", markersize=11, fillstyle="none")
    arrow = {"arrowstyle": "-|>", "color": line.get_color(), "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", points[:2].mean(axis=0), points[0], arrowprops=arrow)
    for name, point in zip(names if is_named else (), points, strict=False):
        ax.annotate(name, point, (0, 6), textcoords="offset points", ha="center", parse_math=False)
    ax.set_aspect("equal", "datalim")
    return ax


def _new_axes() -> Any:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]
