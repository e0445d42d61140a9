"""How small a difference a test can detect, and how many seeds a given one needs.

Both come from the noncentral t distribution, with the spread that the stored runs show.
"""

from functools import cache

import numpy as np
import pandas as pd
from scipy import special

from antjam.orchestration.analysis.sample_size import least_p
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.analysis.significance._base import Array
from antjam.orchestration.config.statistics import StatisticsSettings

POWER = 0.8
COLUMNS = ("detectable_percent", "seeds_needed")
VARIANCES = ["first_variance", "second_variance"]
# On normal data a rank test needs pi / 3 times the runs, and with few runs one more.
_RANKED, _EFFICIENCY = ("mann_whitney", "wilcoxon"), 3 / np.pi
_MOST_SEEDS = 1e9


def variances_of(first: Array, second: Array, *, paired: bool) -> Array:
    """Return two for each row of samples, in percent of their mean. Pairs have only the first."""
    mean = abs(first.mean(axis=1) + second.mean(axis=1))[:, None] / 2
    samples = (first - second, 0 * second) if paired else (first, second)
    return np.transpose(
        [(100 * own / np.where(mean, mean, np.nan)).var(1, ddof=1) for own in samples]
    )


def sensitivity(
    results: pd.DataFrame, families: Array, settings: StatisticsSettings
) -> dict[str, Array]:
    """Return the `COLUMNS` for each test, from its runs and its `VARIANCES`.

    Holm's correction holds the smallest p-value of a family to the level divided by its size.
    """
    found, test = np.full((2, len(results)), np.nan), settings.test
    known = results[VARIANCES[0]].notna().to_numpy()
    variances = results[VARIANCES].to_numpy(float)[known]
    runs = results[["first_runs", "second_runs"]].to_numpy(float)[known]
    levels = settings.level / families[known] ** (settings.correction == "holm")

    # Go up from the normal distribution's answer, which is a few too small.
    normal = (special.ndtri(1 - levels / 2) + special.ndtri(POWER)) / settings.difference
    least = variances.sum(axis=1) * normal**2 / (_EFFICIENCY if test in _RANKED else 1)
    seeds = np.where(least < _MOST_SEEDS, np.floor(least).clip(min=2), np.inf)
    few = np.flatnonzero(np.isfinite(seeds))
    while len(few):
        both = np.c_[seeds[few], seeds[few]]
        few = few[_detectable(test, levels[few], both, variances[few]) > settings.difference]
        seeds[few] += 1 + seeds[few] // 10_000
    found[:, known] = _detectable(test, levels, runs, variances), seeds
    return dict(zip(COLUMNS, found, strict=True))


def _detectable(test: str, levels: Array, runs: Array, variances: Array) -> Array:
    shares = variances / (_EFFICIENCY * (runs - 1) if test in _RANKED else runs)
    total, df = shares.sum(axis=1), runs[:, 0] - 1 if load_test(test).paired else runs.sum(1) - 2
    if test == "welch":
        spreads = (shares**2 / (runs - 1)).sum(axis=1)
        df = np.divide(total**2, spreads, out=df, where=spreads > 0)
    shifts = [_shift(float(f"{d:.3g}"), level) for d, level in zip(df, levels, strict=True)]
    least = [least_p(test, *sizes) for sizes in runs.astype(int).tolist()]
    return np.where(least < levels, shifts * np.sqrt(total), np.inf)


@cache
def _shift(df: float, level: float) -> float:
    """Return by how many standard errors the means must differ for the `POWER`."""
    critical = special.stdtrit(df, 1 - level / 2)
    shift = special.nctdtrinc(df, 1 - POWER, critical)
    return float(shift if np.isfinite(shift) else critical + special.stdtrit(df, POWER))
