"""A quick look at one run or one route. A report's figures are in `orchestration/report/`."""

from collections.abc import Sequence
from itertools import pairwise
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


def plot_route(
    ax: Any,
    names: Sequence[str],
    ways: list[list[int]],
    legs: Array,
    cost: float,
    points: Array | None,
) -> Any:
    """`ways` has each vehicle's steps, and the other sequences go by step."""
    ax, is_named = ax or _new_axes(), len({*names}) <= _MOST_NAMES
    ax.set_title(f"{len({*names}):,} stops, cost {cost:,.6g}")
    if points is None:
        trips = [trip for way in ways for trip in pairwise(way)]
        ax.barh(np.arange(len(trips)), [legs[step] for step, _ in trips])
        if is_named:
            labels = [f"{names[step]} → {names[ahead]}" for step, ahead in trips]
            ax.set_yticks(range(len(trips)), labels, parse_math=False)
        ax.set(xlabel="Cost of the leg", ylim=(len(trips) - 0.5, -0.5))
        return ax
    points = points[:, :2]
    for way in ways:
        (line,) = ax.plot(*points[way].T, marker="o", markersize=20 / len(points) ** 0.5)
        arrow = {"arrowstyle": "-|>", "color": line.get_color(), "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", points[way[:2]].mean(axis=0), points[0], arrowprops=arrow)
    ax.plot(*points[0], "ko", markersize=11, fillstyle="none")
    for name, point in dict(zip(names, points, strict=True)).items() if is_named else ():
        ax.annotate(name, point, (0, 6), textcoords="offset points", ha="center", parse_math=False)
    ax.set_aspect("equal", "datalim")
    return ax


def _new_axes() -> Any:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]
