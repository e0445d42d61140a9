"""Ties, which decide how SciPy computes a rank test."""

import numpy as np
from numpy.typing import NDArray

from antjam.orchestration.analysis.significance._base import Array, Compare, Outcome


def has_ties(values: Array) -> NDArray[np.bool_]:
    return (np.diff(np.sort(values, axis=1), axis=1) == 0).any(axis=1)


def separately(compare: Compare, first: Array, second: Array, tied: NDArray[np.bool_]) -> Outcome:
    """Compare the rows with ties apart from the others.

    SciPy chooses between the exact and the asymptotic p-value once per call, by the ties in all
    its rows, and one comparison must not depend on another.
    """
    outcome = np.empty((len(Outcome._fields), len(first)))
    for rows in (tied, ~tied):
        if rows.any():
            outcome[:, rows] = compare(first[rows], second[rows])
    return Outcome(*outcome)
