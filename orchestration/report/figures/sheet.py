"""A figure with a grid of panels. Margins are fixed, since Matplotlib's layout draws twice more."""

import math
import textwrap
from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from antjam.orchestration.report.figures.style import marked
from antjam.orchestration.report.palette import Look

# All in inches.
WIDTH = 6.6
CHARACTER = 0.066
_LEFT, _RIGHT, _BETWEEN = 0.72, 0.16, 0.58
_TITLE, _TICKS, _LABEL, _LEGEND_LINE = 0.24, 0.22, 0.18, 0.18


def sheet(
    panels: int, columns: int, height: float, legend: Mapping[str, Look], xlabel: str, ylabel: str
) -> tuple[Figure, list[Axes]]:
    """Make panels of this `height`, row by row, below a legend of the algorithms."""
    columns = min(columns, panels)
    rows = math.ceil(panels / columns)
    labels = [wrapped(name, WIDTH - 1.5) for name in legend]
    longest = max(len(line) for label in labels for line in label.splitlines())
    fitting = max(1, int((WIDTH - _LEFT) / (longest * CHARACTER + 0.5)))
    legend_rows = math.ceil(len(labels) / fitting)
    top = _LEGEND_LINE * (legend_rows + "".join(labels).count("\n")) + 0.08
    pitch = _TITLE + height + _TICKS
    total = top + rows * pitch + _LABEL
    width = (WIDTH - _LEFT - _RIGHT + _BETWEEN) / columns - _BETWEEN

    figure, axes = Figure((WIDTH, total)), []
    for at in range(panels):
        row, column = divmod(at, columns)
        left, bottom = _LEFT + column * (width + _BETWEEN), total - top - (row + 1) * pitch + _TICKS
        panel = figure.add_axes((left / WIDTH, bottom / total, width / WIDTH, height / total))
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3))
            axis.set_major_formatter(FuncFormatter(number))
        # Fixed places also spare Matplotlib the measuring of every tick's label.
        panel.xaxis.set_label_coords(0.5, -_TICKS / height)
        panel.yaxis.set_label_coords((0.2 - _LEFT) / width, 0.5)
        panel.set_xlabel(xlabel if at + columns >= panels else "")
        panel.set_ylabel(ylabel if column == 0 else "")
        axes.append(panel)
    figure.legend(
        [Line2D([], [], **marked(look, 5.5)) for look in legend.values()],
        labels,
        loc="upper center",
        bbox_to_anchor=((WIDTH + _LEFT - _RIGHT) / 2 / WIDTH, 1),
        ncols=math.ceil(len(labels) / legend_rows),
        borderaxespad=0.2,
        columnspacing=1.6,
        handletextpad=0.5,
    )
    return figure, axes


def entitle(panel: Axes, label: str, detail: str = "") -> None:
    """Title a panel, shortening the user's `label` if the two would not fit."""
    inches = panel.bbox.width / panel.figure.dpi
    panel.set_title(shortened(label, int(inches / CHARACTER) - len(detail)) + detail)


def shortened(label: str, characters: int) -> str:
    half = max(5, characters // 2)
    return label if len(label) <= 2 * half else f"{label[:half]}…{label[1 - half :]}"


def number(value: float, _position: object = None) -> str:
    """Write a tick's label in at most seven characters or so."""
    if abs(value) >= 1e6:
        exponent = 3 * int(math.log10(abs(value)) / 3)
        suffix = {6: "M", 9: "G", 12: "T"}.get(exponent, f"e{exponent}")
        return f"{value / 10**exponent:.6g}{suffix}".replace("-", "−")
    return f"{value:z,.7g}".replace("-", "−")


def wrapped(label: str, inches: float) -> str:
    return textwrap.fill(label, int(inches / CHARACTER)) or "?"
