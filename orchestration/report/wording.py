"""Numbers, cells and the statistics in words, the same in every table and figure."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from antjam.orchestration.analysis.settings import StatisticsSettings
from antjam.orchestration.analysis.significance import load_test


def writer_for(values: ArrayLike, digits: int = 4) -> Callable[[float], str]:
    """Return a function that writes numbers alike, the least of `values` to `digits` digits."""
    sizes = np.abs(np.asarray(values, float))
    sizes = sizes[sizes > 0]
    exponent = math.floor(math.log10(sizes.min())) if len(sizes) else 0
    style = f",.{max(0, digits - 1 - exponent)}f" if -4 <= exponent < 8 else f".{digits}e"
    return lambda value: format(value, style)


def signed(value: float, decimals: int) -> str:
    return f"{value:+z,.{decimals}f}".replace("-", "−").replace("inf", "∞")


def magnitude(m: float) -> str:
    return "" if math.isnan(m) else np.format_float_positional(m, trim="-")


def setting(f: int, m: float) -> str:
    return f"f = {f}" if math.isnan(m) else f"f = {f}, m = {magnitude(m)}"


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
