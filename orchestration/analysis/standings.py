"""Across the cells of one environment: wins, ties and losses, mean ranks, and tests of them."""

from dataclasses import dataclass
from itertools import combinations, count
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from antjam.orchestration.analysis.comparisons import (
    OPPOSITE,
    holm,
    outcomes_of,
    short_of_seeds,
    signs_of,
    telling,
)
from antjam.orchestration.analysis.sample_size import ACROSS_CELLS, cells_needed, seeds_needed
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.config.statistics import StatisticsSettings

OUTCOMES = {"-": "wins", "~": "ties", "+": "losses"}


class Friedman(NamedTuple):
    statistic: float
    df: int
    p_value: float


@dataclass(frozen=True)
class Standings:
    """Only cells with a mean for every algorithm are ranked, so that mean ranks compare."""

    ranks: pd.DataFrame  # a row per ranked cell, a column per algorithm
    duels: pd.DataFrame  # wins, ties, losses by (algorithm, rival), of tests that can reject
    winners: pd.DataFrame  # cell and algorithm of the best means; see `_leaders`
    leaders: pd.DataFrame  # those of them that count
    repeats: list[int]  # the cells that do not count, being a static one again at another f
    totals: pd.DataFrame  # by algorithm, best first: wins, ties, losses, mean_rank, best, clear
    friedman: Friedman | str  # or why there is none
    pairs: pd.DataFrame  # first, second, cells, statistic, p_value, p_adjusted, sign; best first
    # What each kind of test would need to reject, or 0 if it has enough.
    seeds_needed: int
    cells_needed: int  # for the `pairs`
    friedman_needs: int  # cells


def standings_of(
    means: pd.DataFrame, tests: pd.DataFrame, algorithms: list[str], settings: StatisticsSettings
) -> Standings:
    """Sum up one environment. `means` are its rows of the summary, with their `cell`."""
    seen = both_ways(telling(tests))
    winners, repeats = _leaders(means, seen), _repeats(means)
    leaders, seen = winners[~winners.cell.isin(repeats)], seen[~seen.cell.isin(repeats)]
    ranks = means.pivot(index="cell", columns="algorithm", values="rank")[algorithms].drop(repeats)
    ranks = ranks.dropna(axis="columns", how="all").dropna()

    counts = {outcome: seen.sign == sign for sign, outcome in OUTCOMES.items()}
    duels = pd.DataFrame(counts).groupby([seen["first"], seen["second"]]).sum()
    totals = duels.groupby(level=0).sum().reindex(algorithms, fill_value=0)
    totals = totals.assign(
        mean_rank=ranks.mean(),
        best=leaders.algorithm.value_counts().reindex(algorithms, fill_value=0),
        clear=leaders.algorithm[leaders.clear].value_counts().reindex(algorithms, fill_value=0),
    )
    totals = totals.sort_values(["mean_rank", "losses"])
    pairs = _across_cells(means, ranks[totals.mean_rank.dropna().index], settings)
    friedman, (cells, ranked) = _friedman(ranks), ranks.shape
    lacking = short_of_seeds(tests).cell
    family = tests.cell[tests.cell.isin(lacking)].value_counts().max()
    seeds = seeds_needed(settings, family) if len(lacking) else 0
    for_pairs = cells_needed(settings, ranked) if len(pairs) else 0
    for_friedman = 0 if isinstance(friedman, str) else _cells_for_friedman(ranked, settings.level)
    return Standings(
        ranks,
        duels,
        winners,
        leaders,
        repeats,
        totals,
        friedman,
        pairs,
        seeds_needed=seeds,
        cells_needed=for_pairs if cells < for_pairs else 0,
        friedman_needs=for_friedman if cells < for_friedman else 0,
    )


def cliques(standings: Standings) -> list[list[str]]:
    """List the longest runs of neighbours in rank among which no test tells two apart."""
    names, pairs = list(standings.totals.mean_rank.dropna().index), standings.pairs
    apart = {*pairs.loc[pairs.sign != "~", ["first", "second"]].itertuples(False, None)}
    found, reach = [], 0
    for first in range(len(names)):
        end = max(reach, first + 1)
        while end < len(names) and all((n, names[end]) not in apart for n in names[first:end]):
            end += 1
        if end > max(reach, first + 1):
            found.append(names[first:end])
        reach = end
    return found


def both_ways(tests: pd.DataFrame) -> pd.DataFrame:
    """List each test also with its two algorithms exchanged."""
    turned = tests.assign(first=tests["second"], second=tests["first"])
    return pd.concat([tests, turned.assign(sign=tests.sign.map(OPPOSITE))], ignore_index=True)


def _across_cells(
    means: pd.DataFrame, ranks: pd.DataFrame, settings: StatisticsSettings
) -> pd.DataFrame:
    """Wilcoxon's test of each pair's means, with Holm's correction (Benavoli and others, 2016)."""
    behind, noise = (
        means.pivot(index="cell", columns="algorithm", values=name).reindex_like(ranks)
        for name in (f"{settings.chosen.name}_behind", "noise")
    )
    values = behind * settings.chosen._to_cost
    names = list(combinations(values.columns if len(values) > 1 else [], 2))
    samples = {name: (values.index.to_numpy(), values[name].to_numpy(float)) for name in values}
    noises = {name: noise[name].to_numpy(float) for name in noise}
    results = outcomes_of(
        load_test(ACROSS_CELLS),
        [(samples[a], samples[b]) for a, b in names],
        np.array([noises[a] + noises[b] for a, b in names]),
    )
    adjusted = holm(results.p_value, pd.Series(0, results.index))
    return pd.DataFrame(names, columns=["first", "second"]).assign(
        cells=len(values),
        **results[["statistic", "p_value"]],
        p_adjusted=adjusted,
        sign=signs_of(results, adjusted, settings),
    )


def _repeats(means: pd.DataFrame) -> list[int]:
    """Where no change falls into a run, `f` has no effect. The fullest of such cells counts."""
    alike = ["instance", "m", "f_unit", "iterations"]
    cells = (
        means[means.runs > 0]
        .groupby([*alike, "cell"], dropna=False)
        .agg(changes=("robustness", "count"), algorithms=("runs", "size"), runs=("runs", "sum"))
        .reset_index()
    )
    static = cells[cells.changes == 0].sort_values(
        ["algorithms", "runs", "cell"], ascending=[False, False, True]
    )
    return sorted(static.cell[static.duplicated(alike)])


def _leaders(means: pd.DataFrame, seen: pd.DataFrame) -> pd.DataFrame:
    """List the best means. A cell with a single mean has no contest, and so no leader.

    One is `tested` if its test against each rival can reject, and `clear` if it wins them all.
    """
    ranks = means["rank"].groupby(means.cell)
    means = means.assign(rivals=ranks.transform("count") - 1)
    leaders = means[(means["rank"] == ranks.transform("min")) & (means.rivals > 0)]
    tally = (seen.sign == "-").groupby([seen.cell, seen["first"]]).agg(clear="sum", tested="size")
    tally = tally.reindex(pd.MultiIndex.from_frame(leaders[["cell", "algorithm"]]), fill_value=0)
    return leaders[["cell", "algorithm"]].join(
        tally.set_axis(leaders.index).eq(leaders.rivals, axis="index")
    )


def _friedman(ranks: pd.DataFrame) -> Friedman | str:
    cells, algorithms = ranks.shape
    if algorithms < 3 or cells < 2:
        return "it needs three algorithms that share two cells"
    if (ranks == (algorithms + 1) / 2).all(axis=None):
        return "the algorithms tie in every cell"
    statistic, p_value = stats.friedmanchisquare(*ranks.to_numpy().T)
    return Friedman(statistic, algorithms - 1, p_value)


def _cells_for_friedman(algorithms: int, level: float) -> int:
    """Its statistic is largest, at cells times degrees of freedom, if all cells rank alike."""
    df = algorithms - 1
    return next(cells for cells in count(2) if stats.chi2.sf(cells * df, df) < level)
