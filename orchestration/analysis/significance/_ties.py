"""P-values for samples with ties, where the textbook's distributions claim too much.

Good algorithms tie all the time, as they reach the optimum. A permutation test keeps its level
whatever the ties are: it asks how many ways to deal out the same values are as extreme.
"""

from collections.abc import Callable

import numpy as np
from scipy import stats

from antjam.orchestration.analysis.significance._base import Array

# With no more arrangements than this, all are counted. Otherwise these many are drawn, from a seed.
ARRANGEMENTS = 19_999
# Ties are heavy if two values drawn from a sample are equal at least this often.
HEAVY = 0.25
# With fewer runs than this, any tie makes a rank test's normal approximation unsafe.
FEW_RUNS = 20
# A t-test's p-value above this claims nothing, and stands.
IN_DOUBT = 0.25
_BATCH_VALUES = 2_000_000


def tie_share(values: Array) -> Array:
    """Return each row's share of equal pairs."""
    sizes = stats.rankdata(values, "max", axis=1) - stats.rankdata(values, "min", axis=1)
    return sizes.mean(axis=1) / max(values.shape[1] - 1, 1)


def shuffled(first: Array, second: Array, statistic: Callable[..., Array], usual: Array) -> Array:
    """Return the p-values of dealing each row's values anew between two samples."""
    return _permuted([first, second], statistic, "independent", usual)


def flipped(differences: Array, usual: Array) -> Array:
    """Return the p-values of giving each row's differences any sign. Zeros play no part."""
    p_values, counts = np.ones(len(differences)), np.count_nonzero(differences, axis=1)
    for count in np.unique(counts[counts > 1]):
        rows = counts == count
        nonzero = differences[rows][differences[rows] != 0].reshape(-1, count)
        p_values[rows] = _permuted([nonzero], total, "samples", usual[rows])
    return p_values


def total(first: Array, *_: Array, axis: int) -> Array:
    """The statistic that orders arrangements as Student's t does, or on ranks as U does."""
    return first.sum(axis=axis)


def _permuted(
    samples: list[Array], statistic: Callable[..., Array], kind: str, usual: Array
) -> Array:
    """A row's result depends neither on the order of its values nor on the other rows."""
    if not len(usual):
        return usual
    rows, places = np.unique(np.hstack([np.sort(s) for s in samples]), axis=0, return_inverse=True)
    p_values = stats.permutation_test(
        np.hsplit(rows, [samples[0].shape[1]])[: len(samples)],
        statistic,
        permutation_type=kind,
        n_resamples=ARRANGEMENTS,
        batch=max(1, _BATCH_VALUES // rows.size),
        axis=1,
        rng=0,
    ).pvalue[places]
    # If no draw was as extreme, they show only that p is tiny; the usual p-value says how tiny.
    return np.where(p_values <= 2 / (ARRANGEMENTS + 1), np.minimum(p_values, usual), p_values)
