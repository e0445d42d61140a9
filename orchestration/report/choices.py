"""The settings of figures that name labels, applied while those are still the real ones."""

from collections.abc import Mapping

import pandas as pd

from antjam.orchestration.analysis.analyse import Analysis
from antjam.orchestration.config.report import TraceSettings
from antjam.orchestration.grid.labels import LABELS, meant, select
from antjam.orchestration.report.palette import Look, looks_of

MOST_DRAWN = 12  # algorithms in one figure


def traced(analysis: Analysis, settings: TraceSettings) -> set[str]:
    """Return the set-ups that the figures over time may show."""
    if not analysis.parts:
        return set()
    rows = pd.concat([part.means for part in analysis.parts])
    periods = (-(-rows.iterations // rows.f)).where(rows.robustness.notna() | (rows.m != 0), 1)
    keep = (rows.runs > 0) & (periods > settings.shown.start)
    labels = select(settings.only, {axis: set(rows[axis]) for axis in LABELS}, "report.traces.only")
    for axis, values in (labels | {"f": settings.f, "m": settings.m}).items():
        keep &= rows[axis].isin(values) if values else True
    return set(rows.setup[keep])


def looks_for(analysis: Analysis, colours: Mapping[str, str]) -> tuple[list[Look], list[str]]:
    """Return each algorithm's look, and a caution for each of the `colours` that names none."""
    algorithms, given, cautions = analysis.algorithms, dict[str, str](), []
    for name, colour in sorted(colours.items(), key=lambda item: len(item[0])):
        if not (found := meant(name, {"algorithm": algorithms})):
            cautions.append(f'report.colours has "{name}", which is no algorithm of this report.')
        given |= {label: colour for _, label in found}
    # Figures show only the best of many, so these choose first.
    best = [name for part in analysis.parts for name in part.standings.totals.index[:MOST_DRAWN]]
    first = best if len(algorithms) > MOST_DRAWN else []
    looks = looks_of(dict.fromkeys([*first, *algorithms]), given)
    return [looks[name] for name in algorithms], cautions
