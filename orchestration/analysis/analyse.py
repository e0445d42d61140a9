"""From the rows of a store to everything that a report states."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from antjam.core.errors import InputError
from antjam.orchestration.analysis.comparisons import compare, samples_of
from antjam.orchestration.analysis.measures import MEASURES, Measure
from antjam.orchestration.analysis.settings import StatisticsSettings
from antjam.orchestration.analysis.setups import CELL, DESCRIPTION, catalogue
from antjam.orchestration.analysis.standings import Standings, standings_of
from antjam.orchestration.analysis.summary import summarise

# What `analyse` reads of a row. Traces and tours stay in the store.
RUN_COLUMNS = ["key", *DESCRIPTION, "seed", *MEASURES, "seconds"]


@dataclass(frozen=True)
class Part:
    """The results in one environment. Nothing is ever pooled over environments."""

    environment: str
    algorithms: list[str]
    cells: pd.DataFrame  # indexed by their numbers
    means: pd.DataFrame  # its rows of the summary, with the columns of the catalogue
    tests: pd.DataFrame  # with their `cell`
    standings: Standings


@dataclass(frozen=True)
class Analysis:
    summary: pd.DataFrame
    tests: pd.DataFrame
    settings: StatisticsSettings
    algorithms: list[str]
    parts: list[Part]
    runs: pd.DataFrame  # key, setup, seed and the measures
    failures: pd.DataFrame  # algorithm and the cell, as labelled here, with seed and error

    @property
    def measure(self) -> Measure:
        return MEASURES[self.settings.measure]


def analyse(
    runs: pd.DataFrame,
    failures: pd.DataFrame,
    settings: StatisticsSettings,
    *,
    order: Sequence[str] = (),
    names: Sequence[str] = (),
) -> Analysis:
    """Summarise and test `runs`. See `catalogue` for `order` and `names`."""
    require_recorded(runs, settings.measure)
    setups = catalogue(runs, failures, order, names)
    # In one order, so that not even the last digit of a mean depends on which worker was first.
    runs = runs[["key", "setup", "seed", *MEASURES, "seconds"]].sort_values(["seed", "setup"])
    summary = summarise(setups, runs, failures, settings)
    tests = compare(setups, samples_of(setups, runs, settings.measure), settings)

    described = summary.join(setups[setups.columns.difference(summary.columns)])
    tests_in = tests.groupby("environment").indices
    parts = []
    for environment, means in described.groupby("environment", sort=False):
        algorithms, own = _algorithms(means), tests.iloc[tests_in.get(environment, [])]
        cells = means.drop_duplicates("cell").set_index("cell")[[*CELL, "instance_order"]]
        standings = standings_of(means, own, algorithms)
        parts.append(Part(str(environment), algorithms, cells, means, own, standings))
    tests = tests.drop(columns="cell")
    failures = setups[["setup", *CELL, "algorithm"]].merge(
        failures[["setup", "seed", "error"]].sort_values("seed")
    )
    return Analysis(summary, tests, settings, _algorithms(setups), parts, runs, failures)


def require_recorded(runs: pd.DataFrame, measure: str) -> None:
    if len(runs) and runs[measure].isna().all():
        raise InputError(
            f'statistics.measure is "{measure}", but no run has recorded it; '
            f"{MEASURES[measure].absent}"
        )


def _algorithms(setups: pd.DataFrame) -> list[str]:
    return list(setups.sort_values("algorithm_order").algorithm.unique())
