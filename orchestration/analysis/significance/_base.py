"""What a test provides, and the parts that several share.

Samples come as matrices with a comparison per row, since a SciPy call costs more than its sums.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Outcome(NamedTuple):
    """An entry per comparison."""

    statistic: Array
    df: Array  # NaN if the test has no degrees of freedom
    p_value: Array  # two-tailed
    effect_size: Array  # negative where the first sample is the lower
    permuted: NDArray[np.bool_]  # whether ties made it take the p-value from permutations


# The two samples, and for each row how far rounding may have moved a mean.
Compare = Callable[[Array, Array, Array], Outcome]


class Significance(NamedTuple):
    """`compare` gets at least two runs a side, and never samples that are all one value.

    The samples come without their unit and offset, and values that tie are exactly equal.
    """

    title: str
    effect: str
    compare: Compare
    paired: bool = False  # if so, column i of both samples is the same seed


def cohens_d(first: Array, second: Array) -> Array:
    """The difference of the means, in pooled standard deviations."""
    squares = sum(sample.var(axis=1) * sample.shape[1] for sample in (first, second))
    pooled = np.sqrt(squares / (first.shape[1] + second.shape[1] - 2))
    return (first.mean(axis=1) - second.mean(axis=1)) / pooled
