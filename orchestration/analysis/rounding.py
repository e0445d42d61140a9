"""Which values differ by rounding alone, as one tour does that is summed from another city.

Ranks and permutations would magnify such differences, and they change with the unit of the costs.
Values come in one flat array, and meet only those of the same number in `groups`.
"""

import numpy as np
import pandas as pd

from antjam.core.measures import Measure
from antjam.orchestration.analysis.significance._base import Array

# As shares of a value: the rounding of a few operations, and that of the longest tour's sum.
_LEAST, _MOST = 16 * np.finfo(float).eps, 1e-13
_NEGLIGIBLE = 1e-6  # as a share of the spread
_EXACT_BELOW = 2.0**50  # above it, rounding itself makes numbers whole


def noise_of(values: Array, groups: np.ndarray, spread: Array) -> Array:
    """Return how far rounding may have moved each value. `spread` is its group's widest gap.

    Whole numbers are exact. A spread that is small beside the values shows an offset, which leaves
    few digits for real differences, unless it is so small that rounding explains all of it.
    """
    sizes = pd.Series(abs(values))
    size = np.maximum(abs(values), sizes.groupby(groups).transform("median").to_numpy())
    is_exact = ((sizes % 1 == 0) & (sizes < _EXACT_BELOW)).groupby(groups).transform("all")
    negligible = np.where(spread <= _MOST * size, np.inf, _NEGLIGIBLE * spread)
    return np.where(is_exact, 0, negligible.clip(_LEAST * size, _MOST * size))


def levelled(values: Array, groups: np.ndarray, noise: Array) -> Array:
    """Make equal the values that are within their noise of each other."""
    order = np.lexsort((noise, values, groups))
    ascending, noise, groups = values[order], noise[order], groups[order]
    is_new = np.ones(len(values), np.bool_)
    is_new[1:] = (np.diff(ascending) > np.maximum(noise[1:], noise[:-1])) | (np.diff(groups) != 0)
    return ascending[is_new][is_new.cumsum() - 1][order.argsort()]


def measured(setups: pd.DataFrame, runs: pd.DataFrame, measure: Measure) -> pd.DataFrame:
    """List the runs that have a measure: setup, seed, cell, and a `value` to compare by.

    An error has the rounding of the costs that it came from, so its cell's values get their size.
    """
    needed = dict.fromkeys(["setup", "seed", "offline_performance", measure.name])
    runs = runs[list(needed)].dropna(subset=measure.name)
    cells = runs.setup.map(setups.set_index("setup").cell).astype(int)
    values = runs[measure.name].astype(float)
    if measure._unit == "percent":
        values += 100
    elif measure._unit == "error":
        values += runs.offline_performance.groupby(cells).transform("min").round()
    return runs[["setup", "seed"]].assign(cell=cells, value=values)


def contrasts(setups: pd.DataFrame, runs: pd.DataFrame, measure: Measure) -> pd.DataFrame:
    """Return how far each set-up's mean is `behind` its cell's best, with the `noise` of that.

    `is_constant` says that its runs differ by rounding alone.
    """
    runs = measured(setups, runs, measure)
    costs = runs.value * measure._to_cost
    # Before the mean, which would round off what a large offset leaves of the differences.
    above = costs - costs.groupby(runs.cell).transform("min")
    spread = above.groupby(runs.cell).transform("max")
    noise = noise_of(costs.to_numpy(), runs.cell.to_numpy(), spread.to_numpy())
    each = runs.assign(above=above, noise=np.maximum(noise, above * np.finfo(float).eps))
    own = each.groupby("setup").agg({"cell": "first", "above": "mean", "noise": "max"})
    means = own.above.copy()
    means[:] = levelled(own.above.to_numpy(), own.cell.to_numpy(), own.noise.to_numpy())
    by_setup = above.groupby(runs.setup)
    found = own[["noise"]].assign(
        behind=means - means.groupby(own.cell).transform("min"),
        is_constant=(by_setup.max() - by_setup.min() <= own.noise) & (by_setup.size() > 1),
    )
    found = found.reindex(setups.setup).set_axis(setups.index)
    return found.assign(is_constant=found.is_constant.eq(True))
