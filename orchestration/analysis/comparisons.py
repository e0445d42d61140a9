"""A test for each pair of algorithms in each cell."""

import warnings
from collections import defaultdict
from itertools import combinations

import numpy as np
import pandas as pd

from antjam.core.measures import Measure
from antjam.orchestration.analysis.power import VARIANCES, sensitivity, variances_of
from antjam.orchestration.analysis.rounding import levelled, measured, noise_of
from antjam.orchestration.analysis.sample_size import least_p
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance
from antjam.orchestration.config.measures import OWN
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.grid.labels import CELL

Sample = tuple[np.ndarray, Array]  # seeds, and their values

UNTESTED = "too few runs to test"
POWERLESS = "too few runs to reject"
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

    def adjust(p_values: pd.Series) -> pd.Series:
        if settings.correction == "none":
            return p_values
        return holm(p_values[tested], first.cell[tested]).reindex(results.index, fill_value=1)

    tested = results.note != UNTESTED
    adjusted = adjust(results.p_value)
    sizes = results[["first_runs", "second_runs"]].to_numpy().tolist()
    least = adjust(pd.Series([least_p(settings.test, *two) for two in sizes], dtype=float))
    is_powerless = tested & (np.minimum(least, adjusted) >= settings.level)
    noted = results.note.map(lambda note: f"{note}; {POWERLESS}" if note else POWERLESS)
    return first[[*CELL, "cell"]].assign(
        first=first.algorithm,
        second=second.algorithm,
        **results[["statistic", "df", "p_value"]],
        sign=signs_of(results, adjusted, settings),
        p_adjusted=adjusted,
        **results[["effect_size", "first_runs", "second_runs"]],
        measure=settings.chosen.name.removeprefix(OWN),
        test=settings.test,
        note=results.note.mask(is_powerless, noted),
        permuted=results.permuted.astype(bool),
        **sensitivity(results, tested.groupby(first.cell).transform("sum").to_numpy(), settings),
    )


def can_reject(note: str) -> bool:
    """Whether some data could have made a test significant. If not, its `~` is no tie."""
    return UNTESTED not in note and POWERLESS not in note


def telling(tests: pd.DataFrame) -> pd.DataFrame:
    """Keep the tests that can reject."""
    return tests[tests.note.map(can_reject).astype(bool)]


def short_of_seeds(tests: pd.DataFrame) -> pd.DataFrame:
    """Keep the tests that cannot reject, but for those of a side that has no value at all."""
    lacking = tests.drop(telling(tests).index)
    return lacking[(lacking.first_runs > 0) & (lacking.second_runs > 0)]


def signs_of(results: pd.DataFrame, p: pd.Series, settings: StatisticsSettings) -> np.ndarray:
    favours_first = results.effect_size * settings.chosen._to_cost < 0
    return np.where(p < settings.level, np.where(favours_first, "-", "+"), "~")


def samples_of(setups: pd.DataFrame, runs: pd.DataFrame, measure: Measure) -> list[Sample]:
    """Return each set-up's values of a measure, by seed."""
    runs = measured(setups, runs, measure).sort_values("seed")
    rows = runs.groupby("setup").indices
    seeds, values = runs.seed.to_numpy(), runs.value.to_numpy()
    return [(seeds[rows.get(setup, [])], values[rows.get(setup, [])]) for setup in setups.setup]


def holm(p_values: pd.Series, families: pd.Series) -> pd.Series:
    """Holm's step-down adjustment: the k-th largest p-value of a family is multiplied by k."""
    ascending = p_values.sort_values(kind="stable")
    factors = ascending.groupby(families).cumcount(ascending=False) + 1
    return (ascending * factors).groupby(families).cummax().clip(upper=1).sort_index()


def outcomes_of(
    test: Significance, pairs: list[tuple[Sample, Sample]], noise: Array | None = None
) -> pd.DataFrame:
    """Test together the pairs whose samples have the same sizes.

    Paired values that do not show their own rounding come with the `noise` of each difference.
    """
    by_size = defaultdict(list)
    for row, ((first_seeds, first), (second_seeds, second)) in enumerate(pairs):
        unequal = len(first) != len(second)
        if test.paired and not np.array_equal(first_seeds, second_seeds):
            _, ours, theirs = np.intersect1d(first_seeds, second_seeds, return_indices=True)
            first, second, unequal = first[ours], second[theirs], True
        by_size[len(first), len(second), unequal].append((row, first, second))

    outcomes = np.tile(_NO_EVIDENCE, (len(pairs), 1))
    sizes, variances = np.zeros((len(pairs), 2), int), np.full((len(pairs), 2), np.nan)
    notes = np.full(len(pairs), UNTESTED, object)
    for (*size, unequal), members in by_size.items():
        rows, firsts, seconds = map(np.array, zip(*members, strict=True))
        sizes[rows] = size
        if min(size) > 1:
            known = None if noise is None else noise[rows]
            outcomes[rows], constant = _test_alike(test, firsts, seconds, known)
            variances[rows] = variances_of(firsts, seconds, paired=test.paired)
            remark = "common seeds only" if test.paired else "unequal runs"
            notes[rows] = np.where(constant, "constant samples", remark if unequal else "")
    results = pd.DataFrame(np.c_[outcomes, variances], columns=[*Outcome._fields, *VARIANCES])
    return results.assign(first_runs=sizes[:, 0], second_runs=sizes[:, 1], note=notes)


def _test_alike(
    test: Significance, first: Array, second: Array, noise: Array | None = None
) -> tuple[Array, np.ndarray]:
    """Return a row of outcomes per comparison, and which of them have no variance to test by."""
    if test.paired:
        first, noise = _differences(first, second, noise)
        second = np.zeros_like(first)
    else:
        first, second, noise = _above_least(first, second)
    constant = np.maximum(np.ptp(first, axis=1), np.ptp(second, axis=1)) == 0
    unit = abs(np.hstack([first, second])).max(axis=1, keepdims=True)

    outcomes = np.tile(_NO_EVIDENCE, (len(first), 1))
    if (differ := unit[:, 0] > 0).any():
        first, second, noise = (own[differ] / unit[differ] for own in (first, second, noise))
        of_a_mean = noise.mean(axis=1) / 2 + 8 * np.finfo(float).eps  # with that of computing it
        # Constant samples that differ give t = ±inf; the note says so.
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            outcomes[differ] = np.transpose(test.compare(first, second, of_a_mean))
    return outcomes, constant


def _above_least(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """Return both samples without their offset or their rounding, and the noise of each value."""
    both = np.hstack([first, second])
    rows = np.indices(both.shape)[0].ravel()
    noise = noise_of(both.ravel(), rows, np.ptp(both, axis=1)[rows])
    above = levelled(both.ravel(), rows, noise).reshape(both.shape) - both.min(axis=1)[:, None]
    return above[:, : first.shape[1]], above[:, first.shape[1] :], noise.reshape(both.shape)


def _differences(first: Array, second: Array, noise: Array | None) -> tuple[Array, Array]:
    """Return them with their noise. Sizes that only the subtraction has parted are equal again."""
    sizes = abs(first - second)
    rows = np.indices(sizes.shape)[0].ravel()
    if noise is None:
        both, twice = np.r_[first.ravel(), second.ravel()], np.r_[rows, rows]
        noise = noise_of(both, twice, sizes.max(axis=1)[twice]).reshape(2, *sizes.shape).max(0)
    # A difference that is all noise must not level the real ones of smaller values.
    is_real = sizes > noise
    sizes[is_real] = levelled(sizes[is_real], rows[is_real.ravel()], noise[is_real])
    return np.where(is_real, np.copysign(sizes, first - second), 0), noise
