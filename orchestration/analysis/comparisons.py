"""A test for each pair of algorithms in each cell."""

import warnings
from collections import defaultdict
from itertools import combinations

import numpy as np
import pandas as pd

from antjam.orchestration.analysis.setups import CELL
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.analysis.significance._base import DIGITS, Array, Outcome, Significance
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.config.statistics import StatisticsSettings

Sample = tuple[np.ndarray, Array]  # seeds, and their values

UNTESTED = "too few runs to test"
OPPOSITE = {"-": "+", "+": "-", "~": "~"}
_NO_EVIDENCE = (0.0, 0.0, 1.0, 0.0, False)  # as an Outcome


def compare(
    setups: pd.DataFrame, samples: list[Sample], settings: StatisticsSettings, control: str | None
) -> pd.DataFrame:
    """Test all pairs, or the `control` against each other algorithm.

    `sign` is `-` if the first is significantly better, and `+` if the second is.
    """
    test = load_test(settings.test)
    members = setups.groupby("cell").indices.values()
    pairs = np.array([pair for rows in members for pair in combinations(rows, 2)], int)
    if control is not None and len(pairs):
        is_control = (setups.algorithm == control).to_numpy()
        pairs = np.where(is_control[pairs[:, 1:]], pairs[:, ::-1], pairs)[is_control[pairs].any(1)]
    first, second = (setups.take(side).reset_index(drop=True) for side in pairs.reshape(-1, 2).T)
    results = outcomes_of(test, [(samples[one], samples[other]) for one, other in pairs])

    adjusted = results.p_value
    if settings.correction == "holm":
        tested = results.note != UNTESTED
        adjusted = holm(adjusted[tested], first.cell[tested]).reindex(results.index, fill_value=1)
    return first[[*CELL, "cell"]].assign(
        first=first.algorithm,
        second=second.algorithm,
        **results[["statistic", "df", "p_value"]],
        sign=signs_of(results, adjusted, settings),
        p_adjusted=adjusted,
        **results[["effect_size", "first_runs", "second_runs"]],
        measure=settings.measure,
        test=settings.test,
        note=results.note,
        permuted=results.permuted.astype(bool),
    )


def signs_of(results: pd.DataFrame, p: pd.Series, settings: StatisticsSettings) -> np.ndarray:
    favours_first = results.effect_size * MEASURES[settings.measure].to_cost < 0
    return np.where(p < settings.level, np.where(favours_first, "-", "+"), "~")


def samples_of(setups: pd.DataFrame, runs: pd.DataFrame, measure: str) -> list[Sample]:
    """Return each set-up's values of a measure, by seed."""
    runs = runs[["setup", "seed", measure]].dropna().sort_values("seed")
    rows = runs.groupby("setup").indices
    seeds, values = runs.seed.to_numpy(), runs[measure].to_numpy(float)
    return [(seeds[rows.get(setup, [])], values[rows.get(setup, [])]) for setup in setups.setup]


def holm(p_values: pd.Series, families: pd.Series) -> pd.Series:
    """Holm's step-down adjustment: the k-th largest p-value of a family is multiplied by k."""
    ascending = p_values.sort_values(kind="stable")
    factors = ascending.groupby(families).cumcount(ascending=False) + 1
    return (ascending * factors).groupby(families).cummax().clip(upper=1).sort_index()


def outcomes_of(test: Significance, pairs: list[tuple[Sample, Sample]]) -> pd.DataFrame:
    """Test together the pairs whose samples have the same sizes."""
    by_size = defaultdict(list)
    for row, ((first_seeds, first), (second_seeds, second)) in enumerate(pairs):
        unequal = len(first) != len(second)
        if test.paired and not np.array_equal(first_seeds, second_seeds):
            _, ours, theirs = np.intersect1d(first_seeds, second_seeds, return_indices=True)
            first, second, unequal = first[ours], second[theirs], True
        by_size[len(first), len(second), unequal].append((row, first, second))

    outcomes = np.tile(_NO_EVIDENCE, (len(pairs), 1))
    sizes = np.zeros((len(pairs), 2), int)
    notes = np.full(len(pairs), UNTESTED, object)
    for (*size, unequal), members in by_size.items():
        rows, firsts, seconds = map(np.array, zip(*members, strict=True))
        sizes[rows] = size
        if min(size) > 1:
            outcomes[rows], constant = _test_alike(test, firsts, seconds)
            remark = "common seeds only" if test.paired else "unequal runs"
            notes[rows] = np.where(constant, "constant samples", remark if unequal else "")
    results = pd.DataFrame(outcomes, columns=list(Outcome._fields))
    return results.assign(first_runs=sizes[:, 0], second_runs=sizes[:, 1], note=notes)


def _test_alike(test: Significance, first: Array, second: Array) -> tuple[Array, np.ndarray]:
    """Return a row of outcomes per comparison, and which of them have no variance to test by."""
    both = np.hstack([first, second])
    noise = 10.0**-DIGITS * abs(both).max(axis=1)
    first, second = np.hsplit(_levelled(both, noise), [first.shape[1]])
    if test.paired:
        constant = np.ptp(first - second, axis=1) <= noise
        differ = abs(first - second).max(axis=1) > noise
    else:
        constant = np.maximum(np.ptp(first, axis=1), np.ptp(second, axis=1)) <= noise
        differ = np.ptp(both, axis=1) > noise

    outcomes = np.tile(_NO_EVIDENCE, (len(first), 1))
    if differ.any():
        # Constant samples that differ give t = ±inf; the note says so.
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            outcomes[differ] = np.transpose(test.compare(first[differ], second[differ]))
    return outcomes, constant


def _levelled(values: Array, noise: Array) -> Array:
    """Make equal the values of a row that differ by rounding alone, which ranks would magnify."""
    order = values.argsort(axis=1)
    ascending = np.take_along_axis(values, order, axis=1)
    is_new = np.diff(ascending, axis=1, prepend=-np.inf) > noise[:, None]
    levels = np.maximum.accumulate(np.where(is_new, ascending, -np.inf), axis=1)
    return np.take_along_axis(levels, order.argsort(axis=1), axis=1)
