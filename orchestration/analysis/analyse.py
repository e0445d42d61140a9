"""From the rows of a store to everything that a report states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import pyarrow as pa

from antjam.core.errors import InputError
from antjam.core.measures import Measure
from antjam.orchestration.analysis import doubts, power
from antjam.orchestration.analysis.comparisons import compare, samples_of
from antjam.orchestration.analysis.history import History, version_table
from antjam.orchestration.analysis.measuring import series_table, with_measures
from antjam.orchestration.analysis.optima import Optima
from antjam.orchestration.analysis.rounding import contrasts
from antjam.orchestration.analysis.setups import Choice, catalogue, counted_once
from antjam.orchestration.analysis.standings import Standings, standings_of
from antjam.orchestration.analysis.stored import StoredRuns
from antjam.orchestration.analysis.summary import columns_of, summarise
from antjam.orchestration.analysis.sweeps import swept
from antjam.orchestration.config.measures import ERRORS, MEASURES, OWN, RECOVERY, STORED
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.grid.labels import CELL, KINDS, control_of

# What `analyse` reads of a row. Traces and tours stay in the store.
RUN_COLUMNS = ["key", "setup", "seed", *STORED, "seconds", "processor", "algorithm_moved"]
RUN_COLUMNS += [f"{kind}_unkeyed" for kind in KINDS]
_NEWEST = ("missed_changes", *RECOVERY, OWN, *power.COLUMNS)
_ORDERS = ["instance_order", "unit_order"]


@dataclass(frozen=True)
class Part:
    """The results in one environment. Nothing is ever pooled over environments."""

    environment: str
    algorithms: list[str]
    cells: pd.DataFrame  # indexed by their numbers
    means: pd.DataFrame  # its rows of the summary, with the catalogue's columns and `contrasts`
    tests: pd.DataFrame  # with their `cell`
    standings: Standings
    processors: pd.Series  # each run's CPU model, where it is recorded


@dataclass(frozen=True)
class Analysis:
    summary: pd.DataFrame
    tests: pd.DataFrame
    settings: StatisticsSettings
    algorithms: list[str]
    parts: list[Part]
    runs: pd.DataFrame  # key, setup, seed and the measures
    failures: pd.DataFrame  # algorithm and the cell, as labelled here, with seed and error
    versions: pd.DataFrame  # see `version_table`
    cautions: list[str]  # what a reader must know of the report as a whole
    swept: list[str]  # the summary's columns of parameters
    control: str | None
    optima: Optima
    states: pd.DataFrame  # the rows of optima.csv

    series: pd.DataFrame  # see `series_table`
    stored: StoredRuns | None

    @property
    def measure(self) -> Measure:
        return self.settings.chosen

    @property
    def columns(self) -> tuple[str, ...]:
        """Those of the summary with the tested measure's mean and deviation."""
        return tuple(name.removeprefix(OWN) for name in columns_of(self.measure.name)[:2])


def analyse(
    descriptions: pd.DataFrame,
    runs: pd.DataFrame,
    failures: pd.DataFrame,
    settings: StatisticsSettings,
    provenance: Sequence[Mapping[str, Any]] = (),
    stored: StoredRuns | None = None,
    **choice: Any,
) -> Analysis:
    """Summarise and test `runs`, or those that the fields of a `Choice` select.

    `descriptions` has the columns `DESCRIPTION` of their set-ups.
    """
    history, measure = History(provenance), settings.chosen
    setups = catalogue(descriptions, failures, chosen := Choice(**choice), history)
    left_out = len(runs) - runs.setup.isin(setups.setup).sum()
    optima = stored.optima if stored else Optima({}, {}, ())
    # In one order, so that not even the last digit of a mean depends on which worker was first.
    runs = runs[RUN_COLUMNS].sort_values(["seed", "setup"], ignore_index=True)
    pa.default_memory_pool().release_unused()
    places = pd.Index(optima.runs.key, dtype=str).get_indexer(pd.Index(runs.key))
    met = optima.runs.drop(columns="key").reindex(places).set_axis(runs.index)
    runs = runs.assign(**met.assign(has_optima=met.has_optima.eq(True)))
    disturbed = list(
        doubts.disturbed(setups, runs, stored.recorded) if stored and len(stored.recorded) else ()
    )
    setups, runs, failures = counted_once(setups, runs, failures)
    series = series_table(runs, stored)
    runs = with_measures(setups, runs, series, settings, stored)
    _require_recorded(runs, settings)
    contrast = {
        name: contrasts(setups, runs, own)
        for name, own in settings.measures.items()
        if own is measure or runs[name].notna().any()
    }
    summary = summarise(setups, runs, failures, settings, contrast[measure.name])
    control = control_of(settings.control, set(setups.algorithm)) if len(setups) else None
    tests = compare(setups, samples_of(setups, runs, measure), settings, control)

    described = summary.join(setups[setups.columns.difference(summary.columns)])
    described = described.assign(
        **{f"{name}_behind": own.behind for name, own in contrast.items()},
        noise=contrast[measure.name].noise,
    )
    tests_in = tests.groupby("environment").indices
    parts = []
    for environment, means in described.groupby("environment", sort=False):
        algorithms, own = _algorithms(means), tests.iloc[tests_in.get(environment, [])]
        cells = means.drop_duplicates("cell").set_index("cell")[[*CELL, *_ORDERS]]
        standings = standings_of(means, own, algorithms, settings)
        processors = runs.processor[runs.setup.isin(means.setup)]
        parts.append(Part(str(environment), algorithms, cells, means, own, standings, processors))
    tests = tests.drop(columns="cell")
    failures = setups[["setup", *CELL, "algorithm"]].merge(
        failures[["setup", "seed", "error"]].sort_values("seed")
    )
    cautions = [
        *doubts.narrowing(chosen, left_out),
        *doubts.unkeyed(setups, runs),
        *doubts.mixed(setups),
    ]
    cautions += [*doubts.unfollowed(setups, runs), *disturbed]
    states = optima.table(setups[["setup", *CELL]].merge(runs.dropna(subset="sequence")))
    cautions += [*doubts.about_errors(states, runs, settings), *doubts.other_draws(setups, runs)]
    sweeps = swept(setups)
    return Analysis(
        summary=_public(summary.join(sweeps), list(contrast)),
        swept=list(sweeps.columns),
        tests=new_columns_last(tests),
        settings=settings,
        algorithms=_algorithms(setups),
        parts=parts,
        runs=runs,
        failures=failures,
        versions=version_table(setups, history),
        cautions=cautions,
        control=control,
        optima=optima,
        states=states.drop(columns="is_beaten"),
        series=series,
        stored=stored,
    )


def new_columns_last(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet that was built on an earlier release's columns finds them in their places."""

    def release(name: str) -> int:
        return (
            2 if name.startswith(_NEWEST) else "." in name or name.startswith(("f_unit", *ERRORS))
        )

    return table[sorted(table.columns, key=release)]


def _public(summary: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """Leave out the newer measures that no run has, and give a user's its plain name."""
    unused = (name for name in MEASURES if name.startswith(_NEWEST) and name not in measures)
    summary = summary.drop(columns=[column for name in unused for column in columns_of(name)])
    return new_columns_last(summary).rename(columns=lambda name: name.removeprefix(OWN))


def _require_recorded(runs: pd.DataFrame, settings: StatisticsSettings) -> None:
    if len(runs) and runs[settings.chosen.name].isna().all():
        raise InputError(
            f'statistics.measure is "{settings.measure}", but no run has recorded it; '
            f"{settings.chosen._absent}"
        )


def _algorithms(setups: pd.DataFrame) -> list[str]:
    return list(setups.sort_values("algorithm_order").algorithm.unique())
