"""A figure with a grid of panels. Margins are fixed, since Matplotlib's layout draws twice more."""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from itertools import count

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from antjam.orchestration.report.figures.scene import batched
from antjam.orchestration.report.figures.style import RULE, Sheet, characters, marked, page_width
from antjam.orchestration.report.palette import Look

# All in inches.
CHARACTER = 0.066
_RIGHT, _TITLE, _TICKS, _LABEL, _LEGEND_LINE = 0.17, 0.25, 0.22, 0.18, 0.2


def sheet(
    groups: Sequence[pd.DataFrame],
    draw: Callable[[Axes, pd.DataFrame], None],
    columns: int,
    height: float,
    legend: Mapping[str, Look],
    labels: tuple[str, str],
    *,
    ticks: float = 0.28,
    shades: Mapping[str, str] | None = None,
) -> Figure:
    """Draw each group in a panel of this `height`, below a legend of algorithms and `shades`.

    `labels` are those of the two axes, and `ticks` is the width of the numbers at the left.
    """
    panels, whole = len(groups), page_width()
    columns = min(fitting(columns), panels)
    rows, margin, between = math.ceil(panels / columns), ticks + 0.23, ticks + 0.17
    width = (whole - margin - _RIGHT + between) / columns - between
    figure, pitch = Sheet(), _TITLE + height + _TICKS
    top = _add_legend(figure, legend, shades or {})
    total = top + rows * pitch + _LABEL
    figure.set_size_inches(whole, total)

    for at, group in enumerate(groups):
        row, column = divmod(at, columns)
        left, bottom = margin + column * (width + between), total - top - (row + 1) * pitch + _TICKS
        panel = figure.add_axes((left / whole, bottom / total, width / whole, height / total))
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=3))
            axis.set_major_formatter(FuncFormatter(number))
        # Fixed places also spare Matplotlib the measuring of every tick's label.
        panel.xaxis.set_label_coords(0.5, -_TICKS / height)
        panel.yaxis.set_label_coords((0.16 - margin) / width, 0.5)
        panel.set_xlabel(labels[0] if at + columns >= panels else "")
        panel.set_ylabel(labels[1] if column == 0 else "")
        draw(panel, group)
    return figure


def fitting(columns: int) -> int:
    """Of the columns that a whole page has room for, return how many this width has."""
    return max(1, min(columns, int(columns * page_width() / 6)))


def _add_legend(figure: Figure, looks: Mapping[str, Look], shades: Mapping[str, str]) -> float:
    """Return its height."""
    handles: list[Artist] = [Line2D([], [], **marked(look, 5.5)) for look in looks.values()]
    handles += [Patch(facecolor=shade, edgecolor=RULE, linewidth=0.6) for shade in shades.values()]
    most = page_width() - 1
    labels = [*(wrapped(name, most) for name in looks), *shades]
    widths = [min(inches_of(label), most) + 0.45 for label in labels]
    # A legend fills column by column.
    rows = next(n for n in count(1) if sum(map(max, batched(widths, n))) < most + 0.9)
    figure.legend(
        handles,
        labels,
        loc="upper center",
        ncols=math.ceil(len(labels) / rows),
        borderaxespad=0.1,
        columnspacing=1.3,
        handlelength=1.6,
        handletextpad=0.45,
    )
    return _LEGEND_LINE * (rows + "".join(labels).count("\n")) + 0.05


def entitle(panel: Axes, label: str, detail: str = "") -> None:
    """Title a panel, shortening the user's `label` if the two would not fit."""
    inches = panel.bbox.width / panel.figure.dpi
    panel.set_title(shortened(label, int(inches / CHARACTER) - len(detail)) + detail)


def by_name(panel: Axes, texts: pd.Series) -> np.ndarray:
    """Give each distinct text a tick on the x-axis, and return the place of each."""
    places, names = pd.factorize(texts)
    panel.set_xticks(range(len(names)), [shortened(name, 48 // len(names)) for name in names])
    return places


def logarithmic(panel: Axes) -> None:
    panel.set_xscale("log")
    panel.xaxis.set_major_formatter(FuncFormatter(number))
    panel.xaxis.set_minor_locator(NullLocator())


def shortened(label: str, most: int) -> str:
    half, each = max(5, most // 2), characters(label)
    return label if len(each) <= 2 * half else "".join([*each[:half], "…", *each[1 - half :]])


def inches_of(label: str) -> float:
    return CHARACTER * max(len(characters(line)) for line in label.split("\n"))


def number(value: float, _position: object = None) -> str:
    """Write a tick's label in at most seven characters or so."""
    if abs(value) >= 1e6:
        exponent = 3 * int(math.log10(abs(value)) / 3)
        suffix = {6: "M", 9: "G", 12: "T"}.get(exponent, f"e{exponent}")
        return f"{value / 10**exponent:.6g}{suffix}".replace("-", "−")
    return f"{value:z,.7g}".replace("-", "−")


def wrapped(label: str, inches: float) -> str:
    if len(characters(label)) != len(label):  # a line's end could part its formula
        return shortened(label, int(inches / CHARACTER))
    return textwrap.fill(label, int(inches / CHARACTER)) or "?"
