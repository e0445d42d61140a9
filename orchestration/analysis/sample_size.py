"""The least p-value that any data can give a test, and so the sample that it needs to reject.

Nothing here imports SciPy, which would delay the start of every run.
"""

import math
from itertools import count

from antjam.orchestration.config.statistics import StatisticsSettings

ACROSS_CELLS = "wilcoxon"  # the test of each pair's means, which always has Holm's correction
_MOST_EXACT = 8  # SciPy approximates U's distribution if both samples are larger


def least_p(test: str, first: int, second: int) -> float:
    """Return the p-value of samples of these sizes that are as far apart as can be."""
    if min(first, second) < 2:
        return 1.0
    if test == "wilcoxon":  # all differences have one sign
        return 2.0 ** (1 - first)
    if test != "mann_whitney":  # t has no limit
        return 0.0
    if min(first, second) <= _MOST_EXACT:
        return 2 / math.comb(first + second, first)
    z = math.sqrt(first + second - 1) * (1 - 1 / (first * second))  # each sample is one tie
    return math.erfc(z / math.sqrt(2))


def seeds_needed(settings: StatisticsSettings, pairs: int) -> int:
    """Return the fewest of each algorithm with which the tests of a cell's `pairs` can reject."""
    return _fewest(settings.test, settings.level, pairs if settings.correction == "holm" else 1)


def cells_needed(settings: StatisticsSettings, algorithms: int) -> int:
    """Return the fewest with which the tests across cells can reject."""
    return _fewest(ACROSS_CELLS, settings.level, math.comb(algorithms, 2))


def _fewest(test: str, level: float, family: int) -> int:
    """Holm's correction multiplies the least p-value of a family by its size."""
    return next(size for size in count(2) if family * least_p(test, size, size) < level)
