"""From the rows of a store to everything that a report states."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from antjam.core.errors import InputError
from antjam.orchestration.analysis.comparisons import compare, samples_of
from antjam.orchestration.analysis.history import History, version_table
from antjam.orchestration.analysis.identity import DESCRIPTION
from antjam.orchestration.analysis.optima import Optima
from antjam.orchestration.analysis.rounding import contrasts
from antjam.orchestration.analysis.setups import Choice, catalogue, counted_once
from antjam.orchestration.analysis.standings import Standings, standings_of
from antjam.orchestration.analysis.summary import summarise
from antjam.orchestration.analysis.sweeps import swept
from antjam.orchestration.config.measures import ERRORS, MEASURES, Measure
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.grid.labels import CELL, KINDS, control_of
from antjam.orchestration.plugins.reads import unkeyed_caution

# What `analyse` reads of a row. Traces and tours stay in the store.
_OF_A_RUN = [
    "key",
    "setup",
    "seed",
    *(m for m in MEASURES if m not in ERRORS),
    "seconds",
    "processor",
    "algorithm_moved",
]
_OF_A_RUN += [f"{kind}_unkeyed" for kind in KINDS]
_ORDERS = ["instance_order", "unit_order"]
RUN_COLUMNS = list(dict.fromkeys([*_OF_A_RUN, *DESCRIPTION]))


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

    @property
    def measure(self) -> Measure:
        return MEASURES[self.settings.measure]


def analyse(
    runs: pd.DataFrame,
    failures: pd.DataFrame,
    settings: StatisticsSettings,
    provenance: Sequence[Mapping[str, Any]] = (),
    optima: Optima | None = None,
    **choice: Any,
) -> Analysis:
    """Summarise and test `runs`, or those that the fields of a `Choice` select."""
    history, stored = History(provenance), len(runs)
    setups = catalogue(runs, failures, chosen := Choice(**choice), history)
    left_out = stored - runs.setup.isin(setups.setup).sum()
    optima = optima or Optima({}, {}, ())
    errors = optima.errors.astype({"key": str} | dict.fromkeys(ERRORS, float))
    runs = runs[_OF_A_RUN].merge(errors, how="left")
    setups, runs, failures = counted_once(setups, runs, failures)
    _require_recorded(runs, settings.measure)
    # In one order, so that not even the last digit of a mean depends on which worker was first.
    runs = runs.sort_values(["seed", "setup"])
    measures = [name for name in MEASURES if name == settings.measure or runs[name].notna().any()]
    contrast = {measure: contrasts(setups, runs, measure) for measure in measures}
    summary = summarise(setups, runs, failures, settings, contrast[settings.measure])
    control = control_of(settings.control, set(setups.algorithm)) if len(setups) else None
    tests = compare(setups, samples_of(setups, runs, settings.measure), settings, control)

    described = summary.join(setups[setups.columns.difference(summary.columns)])
    described = described.assign(
        **{f"{measure}_behind": own.behind for measure, own in contrast.items()},
        noise=contrast[settings.measure].noise,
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
    cautions = [*_narrowing(chosen, left_out), *_unkeyed(setups, runs), *_mixed(setups)]
    cautions += _unfollowed(setups, runs)
    states = optima.table(setups[["setup", *CELL]].merge(runs.dropna(subset="sequence")))
    cautions += [*_about_errors(states, runs, settings), *_other_draws(setups, runs)]
    sweeps = swept(setups)
    return Analysis(
        summary=new_columns_last(summary).join(sweeps),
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
    )


def new_columns_last(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet that was built on version 1.0's columns finds them in their places."""
    new = ("f_unit", *ERRORS)
    return table[sorted(table.columns, key=lambda name: "." in name or name.startswith(new))]


def _about_errors(
    states: pd.DataFrame, runs: pd.DataFrame, settings: StatisticsSettings
) -> Iterator[str]:
    for environment, own in states[states.is_beaten.astype(bool)].groupby("environment"):
        yield (
            f"A run beat the optimum that {environment} claims for state {own.state.iloc[0]} of "
            f"{own.instance.iloc[0]}. Errors are against the best tour found; see known_optimum()."
        )
    if settings.measure in ERRORS and (lacking := runs.offline_error.isna().sum()):
        yield (
            f"{lacking:,} of the runs have no error, as their states cannot be built any more. "
            "Give their grid's command again with this measure, and the files that it had."
        )


def _other_draws(setups: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    drawn = setups.loc[setups.environment_seed == "per_run", ["setup", "cell"]]
    seeds = drawn.merge(runs).groupby(["cell", "setup"]).seed.agg(tuple)
    if unlike := (seeds.groupby("cell").nunique() > 1).sum():
        yield (
            f"In {unlike:,} of the cells the algorithms ran on different seeds, as a tuning's "
            "trials do, and each seed has its own changes. Their means and ranks do not compare."
        )


def _narrowing(choice: Choice, left_out: int) -> Iterator[str]:
    if left_out:
        keys = [key for key in ("only", "latest") if getattr(choice, key)]
        yield (
            f"Narrowed by {' and '.join(f'report.{key}' for key in keys)}: this report leaves out "
            f"{left_out:,} of the stored runs."
        )


def _unkeyed(setups: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    for kind in KINDS:
        used = runs[["setup", f"{kind}_unkeyed"]].dropna().drop_duplicates().merge(setups)
        for name, texts in used.groupby(f"{kind}_name")[f"{kind}_unkeyed"]:
            yield unkeyed_caution(
                str(name), sorted({p for text in texts for p in text.split("\n")})
            )


def _unfollowed(setups: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    """Up to 1.1, which left this column null, kernels missed a parameter that moved."""
    older = runs.setup[runs.algorithm_moved.isna()]
    moved = runs[runs.setup.isin(older) & (runs.algorithm_moved.fillna("") != "")].merge(setups)
    for name, own in moved.groupby("algorithm_name"):
        names = sorted({one for text in own.algorithm_moved for one in text.split(",")})
        yield (
            f"{name} sets {', '.join(names)} in mid-run, which antjam 1.0 and 1.1 ignored. Such an "
            f"older release computed {older.isin(own.setup).sum():,} of its runs here, so they are "
            "probably wrong. To compute them anew, raise the plug-in's revision (write "
            "`revision = 2` in its class, for one), and give the same command again."
        )


def _mixed(setups: pd.DataFrame) -> Iterator[str]:
    mixed = setups.loc[setups.is_mixed, ["algorithm", "environment"]].drop_duplicates()
    for algorithm, environment in mixed.to_numpy():
        yield (
            f"The means of {algorithm} under {environment} mix runs with different parameters, as "
            "a default from outside the plug-in's code changed. Return it from content()."
        )


def _require_recorded(runs: pd.DataFrame, measure: str) -> None:
    if len(runs) and runs[measure].isna().all():
        raise InputError(
            f'statistics.measure is "{measure}", but no run has recorded it; '
            f"{MEASURES[measure].absent}"
        )


def _algorithms(setups: pd.DataFrame) -> list[str]:
    return list(setups.sort_values("algorithm_order").algorithm.unique())
