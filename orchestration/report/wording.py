"""Numbers, cells and the statistics in words, the same in every table and figure."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from antjam.core.measures import Measure
from antjam.orchestration.analysis.analyse import Part
from antjam.orchestration.analysis.comparisons import short_of_seeds
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.config.statistics import StatisticsSettings

_NOT_KEPT = "its source was not kept"
_UNITS = {"iterations": "", "evaluations": " evaluations", "milliseconds": " ms"}


def writer_for(values: ArrayLike, digits: int = 4) -> Callable[[float], str]:
    """Return a function that writes numbers alike, the least of `values` to `digits` digits."""
    sizes = np.abs(np.asarray(values, float))
    sizes = sizes[sizes > 0]
    exponent = math.floor(math.log10(sizes.min())) if len(sizes) else 0
    style = f",.{max(0, digits - 1 - exponent)}f" if -4 <= exponent < 8 else f".{digits}e"
    return lambda value: format(value, style)


def amount(value: float) -> str:
    """Write a load, without the dust of a sum."""
    return f"{value:,.10g}"


def signed(value: float, decimals: int) -> str:
    return f"{value:+z,.{decimals}f}".replace("-", "−").replace("inf", "∞")


def magnitude(m: float) -> str:
    return "" if math.isnan(m) else np.format_float_positional(m, trim="-")


def pace(row: Any) -> str:
    """Write the `f` of a row, and its unit unless that is the usual one."""
    return f"f = {row.f}{_UNITS[row.f_unit]}"


def setting(row: Any) -> str:
    return pace(row) if math.isnan(row.m) else f"{pace(row)}, m = {magnitude(row.m)}"


def lengths(rows: pd.DataFrame) -> pd.Series:
    """Name the length of a run, where `f` does not tell rows apart."""
    varies = rows.groupby(["f_unit", "f"]).iterations.transform("nunique") > 1
    return (", " + rows.iterations.astype(str) + " " + rows.f_unit).where(varies, "")


def writer_of(measure: Measure, rows: pd.DataFrame) -> Callable[[float], str]:
    """An error may be near 0, so it has the decimals of a percentage or of the costs."""
    if measure._unit == "percent":
        return "{:,.2f}".format
    return writer_for(rows["offline_performance" if measure._unit == "error" else measure.name])


def title_of(measure: Measure) -> str:
    return measure.title + " in percent" * (measure._unit == "percent")


def capital(text: str) -> str:
    """Unlike `str.capitalize`, leave the rest as the user wrote it."""
    return text[:1].upper() + text[1:]


def span(values: ArrayLike, noun: str) -> str:
    """Write "30 runs", or "28 to 30 runs"."""
    low, high = (np.min(values), np.max(values)) if np.size(values) else (0, 0)
    return f"{'' if low == high else f'{low:,} to '}{high:,} {noun}{'' if high == 1 else 's'}"


def confidence(settings: StatisticsSettings) -> str:
    return f"{100 * (1 - settings.level):.10g}%"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def method(settings: StatisticsSettings) -> str:
    holm = ", with Holm's correction in each cell" if settings.correction == "holm" else ""
    return f"{load_test(settings.test).title}, two-tailed, at level {settings.level:g}{holm}"


def about_seeds(part: Part) -> str:
    """Say, after a sentence, what the tests within cells lack to reject, if anything."""
    if not (needed := part.standings.seeds_needed):
        return ""
    total = len(part.tests)
    lacking = len(short_of_seeds(part.tests))
    which = "The tests" if lacking == total else f"{lacking:,} of the {total:,} tests"
    return (
        f" {which} within cells cannot reject, whatever the data: that needs {needed} seeds "
        "of each algorithm."
    )


def about_cells(part: Part) -> str:
    """Say, after a sentence, what the tests across cells lack to reject, if anything."""
    if not (needed := part.standings.cells_needed):
        return ""
    tests = "Wilcoxon's tests of each pair across cells"
    return f" {tests} cannot reject, whatever the data: that needs {needed} cells."


def about_friedman(part: Part) -> str:
    friedman, needed = part.standings.friedman, part.standings.friedman_needs
    if isinstance(friedman, str):
        return f"Friedman's test does not apply: {friedman}."
    if needed:
        return f"Friedman's test cannot reject, whatever the data: that needs {needed} cells."
    return (
        f"Friedman's test: χ²({friedman.df}) = {friedman.statistic:.1f}, "
        f"{p_value(friedman.p_value)}."
    )


def describe_versions(versions: pd.DataFrame) -> list[str]:
    """Give a line for each row of `Analysis.versions`."""
    lines = []
    for version in versions.to_dict("records"):
        facts = ["the newest version" if version["is_newest"] else "an older version"]
        if version["is_plugin"] and version["path"]:
            facts[0] += f" of {version['path']}"
        if version["last_run"]:
            facts.append(f"last run {version['last_run']}")
        if version["is_plugin"]:
            facts.append(f"source in {version['source']}" if version["source"] else _NOT_KEPT)
        lines.append(f"{version['label']}: {', '.join(facts)}")
    return lines


def about_processors(of_runs: pd.Series) -> str:
    """Warn, after a sentence, of times that do not compare."""
    text, processors = "", of_runs.fillna("").value_counts().sort_index()
    if len(processors) > 1:
        models = ", ".join(f"{name or 'not recorded'}: {n:,}" for name, n in processors.items())
        text += f" The runs come from different CPU models ({models}), so compare times with care."
    if "" in processors.index:
        text += (
            " Runs of antjam 1.0 name no CPU model; their times leave out threads and child "
            "processes, and include the environment and any measuring of diversity."
        )
    return text
