"""The measure against each swept parameter."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from antjam.core.parameters import show
from antjam.orchestration.analysis.summary import column_of
from antjam.orchestration.report.figures.scene import Chart, Scene
from antjam.orchestration.report.figures.sheet import by_name, entitle, logarithmic, sheet
from antjam.orchestration.report.figures.style import marked
from antjam.orchestration.report.palette import Look, looks_of
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import capital, confidence, lengths, setting, title_of

_PANELS, _LINES, _PARAMETERS = 6, 8, 12


def charts(scene: Scene) -> Iterator[Chart]:
    analysis, measure = scene.analysis, scene.analysis.measure
    if not analysis.swept:
        return
    means = pd.concat([part.means for part in analysis.parts]).join(
        analysis.summary[analysis.swept]
    )
    means = means.assign(length=lengths(means)).dropna(subset=measure.name)
    for parameter in scene.some(analysis.swept, _PARAMETERS):
        for _, rows in _lines(means, parameter, analysis.swept).groupby("sheet", sort=False):
            names = scene.some(list(rows.line.unique()), _LINES)
            known = {name: look.colour for name, look in scene.looks.items()}
            legend = {n: scene.looks.get(n, look) for n, look in looks_of(names, known).items()}
            cells = rows.groupby(["instance_order", "f_unit", "f", "m", "iterations"], dropna=False)
            panels = scene.some([own for _, own in cells], _PANELS)
            labels = parameter, capital(title_of(measure))
            draw = partial(_draw, legend, measure.name)
            figure = sheet(panels, draw, 2, 1.35, legend, labels, ticks=0.46)
            caption = (
                f"The mean {title_of(measure)} against {parameter} under {rows.sheet.iloc[0]}, "
                f"with its {confidence(analysis.settings)} confidence interval."
            )
            yield Chart("sweep", rows.environment.iloc[0], caption, figure, [parameter])


def _lines(means: pd.DataFrame, parameter: str, swept: list[str]) -> pd.DataFrame:
    """Name the `line` and the `sheet` of each row. Those of a line differ in this alone."""
    rows, owner = means.dropna(subset=parameter), parameter.rpartition(".")[0]
    others = [name for name in swept if name != parameter and name.startswith(f"{owner}.")]
    rest = [
        ", ".join(f"{name.rpartition('.')[2]}={show(row[name])}" for name in others)
        for row in rows.to_dict("records")
    ]
    label = pd.Series([f"{owner}({text})" if text else owner for text in rest], rows.index, str)
    if (rows.algorithm_name == owner).all():
        same = ["algorithm_revision", "algorithm_content", "environment"]
        rows = rows.assign(x=rows[parameter], line=label, sheet=rows.environment)
    else:
        same = ["environment_revision", "environment_content", "environment_seed"]
        rows = rows.assign(x=rows[parameter], line=rows.algorithm, sheet=label)
    keys = ["line", "sheet", "instance", "f_unit", "f", "m", "iterations", *same]
    rows["path"] = rows.groupby(keys, dropna=False).ngroup()
    return rows[rows.groupby("path").x.transform("nunique") > 1]


def _draw(legend: Mapping[str, Look], measure: str, panel: Axes, cell: pd.DataFrame) -> None:
    if not pd.api.types.is_numeric_dtype(cell.x):
        cell = cell.assign(x=by_name(panel, cell.x.map(show)))
    elif 0 < 30 * cell.x.min() < cell.x.max():
        logarithmic(panel)
    for _, own in cell[cell.line.isin(legend)].sort_values("x").groupby("path"):
        half = np.nan_to_num(own[column_of(measure, "ci_high")] - own[measure])
        look = marked(legend[own.line.iloc[0]])
        panel.errorbar(own.x, own[measure], half, elinewidth=0.7, **look)
    panel.grid(axis="y")
    first = next(records(cell))
    entitle(panel, first.instance, f", {setting(first)}{first.length}")
