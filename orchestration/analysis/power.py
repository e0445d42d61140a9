"""How small a difference a test can detect, and how many seeds a given one needs.

Both come from the noncentral t distribution, with the spread that the stored runs show.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import special

from antjam.orchestration.analysis.sample_size import least_p
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.analysis.significance._base import Array
from antjam.orchestration.config.statistics import StatisticsSettings

Sample = tuple[np.ndarray, Array]

POWER = 0.8
COLUMNS = ("detectable_percent", "seeds_needed")
# On normal data a rank test needs pi / 3 times the runs, and with few runs one more.
_RANKED, _EFFICIENCY = ("mann_whitney", "wilcoxon"), 3 / np.pi
_MOST_SEEDS = 1e9


def sensitivity(
    pairs: Sequence[tuple[Sample, Sample]], families: np.ndarray, settings: StatisticsSettings
) -> dict[str, Array]:
    """Return the `COLUMNS` for each pair. Percentages are of the mean of its two means.

    Holm's correction holds the smallest p-value of a family to the level divided by its size.
    """
    found = np.full((len(pairs), 2), np.nan)
    for row, (pair, family) in enumerate(zip(pairs, families, strict=True)):
        level = settings.level / (max(family, 1) if settings.correction == "holm" else 1)
        if spread := _spread(pair, settings.test):
            sizes, variances = spread
            detectable = _detectable(settings.test, level, sizes, variances)
            found[row] = detectable, _seeds(settings.test, level, variances, settings.difference)
    return dict(zip(COLUMNS, found.T, strict=True))


def _spread(pair: tuple[Sample, Sample], test: str) -> tuple[list[int], list[float]] | None:
    """Return the sizes of the samples, and their variances in percent squared."""
    (first_seeds, first), (second_seeds, second) = pair
    samples = [first, second]
    if load_test(test).paired:
        _, ours, theirs = np.intersect1d(first_seeds, second_seeds, return_indices=True)
        samples = [first[ours] - second[theirs]]
    if min(map(len, samples)) < 2 or not (mean := abs(first.mean() + second.mean()) / 2):
        return None
    return [len(own) for own in samples], [(100 * own / mean).var(ddof=1) for own in samples]


def _detectable(test: str, level: float, sizes: Sequence[int], variances: Sequence[float]) -> float:
    if least_p(test, sizes[0], sizes[-1]) >= level:
        return np.inf
    runs = [_EFFICIENCY * (size - 1) if test in _RANKED else size for size in sizes]
    shares = [variance / size for variance, size in zip(variances, runs, strict=True)]
    df, total = float(sum(sizes) - len(sizes)), math.fsum(shares)
    if test == "welch" and total:
        df = 1 / math.fsum((s / total) ** 2 / (n - 1) for s, n in zip(shares, sizes, strict=True))
    return _shift(float(f"{df:.3g}"), level) * total**0.5


def _seeds(test: str, level: float, variances: Sequence[float], difference: float) -> float:
    """Go up from the normal distribution's answer, which is a few too small."""
    normal = special.ndtri(1 - level / 2) + special.ndtri(POWER)
    least = sum(variances) * (normal / difference) ** 2
    if not least < _MOST_SEEDS:
        return np.inf
    seeds = max(2, int(least / _EFFICIENCY if test in _RANKED else least))
    while _detectable(test, level, [seeds] * len(variances), variances) > difference:
        seeds += 1 + seeds // 10_000
    return seeds


@cache
def _shift(df: float, level: float) -> float:
    """Return by how many standard errors the means must differ for the `POWER`."""
    critical = special.stdtrit(df, 1 - level / 2)
    shift = special.nctdtrinc(df, 1 - POWER, critical)
    return float(shift if np.isfinite(shift) else critical + special.stdtrit(df, POWER))
