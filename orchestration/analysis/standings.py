"""Across the cells of one environment: wins, ties and losses, mean ranks and Friedman's test."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from scipy import stats

from antjam.orchestration.analysis.comparisons import OPPOSITE, UNTESTED
from antjam.orchestration.analysis.setups import CELL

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
    totals: pd.DataFrame  # by algorithm: mean_rank, best, wins, ties, losses, seconds
    friedman: Friedman | str  # or why there is none


def standings_of(means: pd.DataFrame, tests: pd.DataFrame, algorithms: list[str]) -> Standings:
    """Sum up one environment. `means` are its rows of the summary, with their `cell`."""
    ranks = means.pivot(index="cell", columns="algorithm", values="rank")[algorithms]
    ranks = ranks.dropna(axis="columns", how="all").dropna()

    seen = both_ways(tests[tests.note != UNTESTED])
    counts = {outcome: seen.sign == sign for sign, outcome in OUTCOMES.items()}
    duels = pd.DataFrame(counts).groupby([seen["first"], seen["second"]]).sum()
    totals = duels.groupby(level=0).sum().reindex(algorithms, fill_value=0)
    best = means["rank"] == means["rank"].groupby(means.cell).transform("min")
    totals = totals.assign(
        mean_rank=ranks.mean(),
        best=best.groupby(means.algorithm).sum(),
        seconds=means.seconds.groupby(means.algorithm).mean(),
    )
    return Standings(ranks, duels, totals, _friedman(ranks))


def both_ways(tests: pd.DataFrame) -> pd.DataFrame:
    """List each test also with its two algorithms exchanged."""
    tests = tests[[*CELL, "first", "second", "sign"]]
    turned = tests.assign(first=tests["second"], second=tests["first"])
    return pd.concat([tests, turned.assign(sign=tests.sign.map(OPPOSITE))], ignore_index=True)


def _friedman(ranks: pd.DataFrame) -> Friedman | str:
    cells, algorithms = ranks.shape
    if algorithms < 3 or cells < 2:
        return "it needs three algorithms that share two cells"
    if (ranks == (algorithms + 1) / 2).all(axis=None):
        return "the algorithms tie in every cell"
    statistic, p_value = stats.friedmanchisquare(*ranks.to_numpy().T)
    return Friedman(statistic, algorithms - 1, p_value)
