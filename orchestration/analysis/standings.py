"""Across the cells of one environment: wins, ties and losses, mean ranks and Friedman's test."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from scipy import stats

from antjam.orchestration.analysis.comparisons import OPPOSITE, UNTESTED

OUTCOMES = {"-": "wins", "~": "ties", "+": "losses"}


class Friedman(NamedTuple):
    statistic: float
    df: int
    p_value: float


@dataclass(frozen=True)
class Standings:
    """Only cells with a mean for every algorithm are ranked, so that mean ranks compare."""

    ranks: pd.DataFrame  # a row per ranked cell, a column per algorithm
    duels: pd.DataFrame  # wins, ties, losses, indexed by (algorithm, rival); untested left out
    winners: pd.DataFrame  # cell, algorithm, clear: the best means, and if they beat all others
    leaders: pd.DataFrame  # those of them that count
    repeats: list[int]  # the cells that do not count, being a static one again at another f
    totals: pd.DataFrame  # by algorithm, best first: wins, ties, losses, mean_rank, best, clear
    friedman: Friedman | str  # or why there is none


def standings_of(means: pd.DataFrame, tests: pd.DataFrame, algorithms: list[str]) -> Standings:
    """Sum up one environment. `means` are its rows of the summary, with their `cell`."""
    seen = both_ways(tests[tests.note != UNTESTED])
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
    return Standings(ranks, duels, winners, leaders, repeats, totals, _friedman(ranks))


def both_ways(tests: pd.DataFrame) -> pd.DataFrame:
    """List each test also with its two algorithms exchanged."""
    turned = tests.assign(first=tests["second"], second=tests["first"])
    return pd.concat([tests, turned.assign(sign=tests.sign.map(OPPOSITE))], ignore_index=True)


def _repeats(means: pd.DataFrame) -> list[int]:
    """Where no change falls into a run, `f` has no effect. The fullest of such cells counts."""
    cells = (
        means[means.runs > 0]
        .groupby(["instance", "m", "iterations", "cell"], dropna=False)
        .agg(changes=("robustness", "count"), algorithms=("runs", "size"), runs=("runs", "sum"))
        .reset_index()
    )
    static = cells[cells.changes == 0].sort_values(
        ["algorithms", "runs", "cell"], ascending=[False, False, True]
    )
    return sorted(static.cell[static.duplicated(["instance", "m", "iterations"])])


def _leaders(means: pd.DataFrame, seen: pd.DataFrame) -> pd.DataFrame:
    """A cell with a single mean has no contest, and so no leader."""
    ranks = means["rank"].groupby(means.cell)
    means = means.assign(rivals=ranks.transform("count") - 1)
    leaders = means[(means["rank"] == ranks.transform("min")) & (means.rivals > 0)]
    wins = seen[seen.sign == "-"].groupby(["cell", "first"]).size()
    beaten = wins.reindex(pd.MultiIndex.from_frame(leaders[["cell", "algorithm"]]), fill_value=0)
    return leaders[["cell", "algorithm"]].assign(clear=beaten.to_numpy() == leaders.rivals)


def _friedman(ranks: pd.DataFrame) -> Friedman | str:
    cells, algorithms = ranks.shape
    if algorithms < 3 or cells < 2:
        return "it needs three algorithms that share two cells"
    if (ranks == (algorithms + 1) / 2).all(axis=None):
        return "the algorithms tie in every cell"
    statistic, p_value = stats.friedmanchisquare(*ranks.to_numpy().T)
    return Friedman(statistic, algorithms - 1, p_value)
