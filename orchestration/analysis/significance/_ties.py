"""P-values for samples with ties, where the textbook's distributions claim too much.

Good algorithms tie all the time, as they reach the optimum. A permutation test keeps its level
whatever the ties are: it asks how many ways to deal out the same values are as extreme.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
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

Statistic = Callable[..., Array]


def tie_share(values: Array) -> Array:
    """Return each row's share of equal pairs."""
    sizes = stats.rankdata(values, "max", axis=1) - stats.rankdata(values, "min", axis=1)
    return sizes.mean(axis=1) / max(values.shape[1] - 1, 1)


def in_doubt(values: Array, p_value: Array, *, any_tie: bool = False) -> NDArray[np.bool_]:
    """Tell the rows in which a t-test claims something from heavy ties, or from any."""
    ties = tie_share(values)
    return (ties > 0 if any_tie else ties >= HEAVY) & (p_value < IN_DOUBT)


def shuffled(
    first: Array, second: Array, statistic: Statistic, usual: Array, noise: ArrayLike = 0.0
) -> Array:
    """Return the p-values of dealing each row's values anew between two samples."""
    return _permuted([first, second], statistic, "independent", usual, noise)


def flipped(differences: Array, usual: Array, noise: ArrayLike = 0.0) -> Array:
    """Return the p-values of giving each row's differences any sign. Zeros play no part."""
    p_values, counts = np.ones(len(differences)), np.count_nonzero(differences, axis=1)
    for count in np.unique(counts[counts > 1]):
        rows = counts == count
        nonzero = differences[rows][differences[rows] != 0].reshape(-1, count)
        own = np.broadcast_to(noise, len(rows))[rows]
        p_values[rows] = _permuted([nonzero], mean, "samples", usual[rows], own)
    return p_values


def mean(first: Array, *_: Array, axis: int) -> Array:
    """The statistic that orders arrangements as Student's t does, or on ranks as U does."""
    return first.mean(axis=axis)


def _permuted(
    samples: list[Array], statistic: Statistic, kind: str, usual: Array, noise: ArrayLike
) -> Array:
    """A row's result depends neither on the order of its values nor on the other rows.

    An arrangement whose statistic is within `noise` of the observed one is as extreme.
    """
    if not len(usual):
        return usual
    noise = np.broadcast_to(noise, len(usual))
    rows, places = np.unique(np.c_[*map(np.sort, samples), noise], axis=0, return_inverse=True)
    *values, slack = np.hsplit(rows, np.cumsum([sample.shape[1] for sample in samples]))
    result = stats.permutation_test(
        values,
        statistic,
        permutation_type=kind,
        n_resamples=ARRANGEMENTS,
        batch=max(1, _BATCH_VALUES // rows.size),
        axis=1,
        rng=0,
    )
    gaps = result.null_distribution - result.statistic
    tail = np.minimum((gaps <= slack.T).sum(axis=0), (gaps >= -slack.T).sum(axis=0))
    is_drawn = len(gaps) == ARRANGEMENTS  # then the observed arrangement counts as one more
    # NumPy 2.0.0 gives `places` a second axis.
    p_values = (2 * (tail + is_drawn) / (len(gaps) + is_drawn)).clip(max=1)[places.ravel()]
    # If no draw was as extreme, they show only that p is tiny; the usual p-value says how tiny.
    return np.where(p_values <= 2 / (ARRANGEMENTS + 1), np.minimum(p_values, usual), p_values)
