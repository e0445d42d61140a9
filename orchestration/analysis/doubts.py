"""What a reader must be cautioned of. Each function yields its sentences, if any."""

from collections.abc import Iterator

import pandas as pd

from antjam.orchestration.analysis.setups import Choice
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.grid.labels import KINDS
from antjam.orchestration.plugins.reads import unkeyed_caution


def disturbed(setups: pd.DataFrame, runs: pd.DataFrame, recorded: pd.DataFrame) -> Iterator[str]:
    exact = setups.loc[setups.f_unit != "milliseconds", ["setup", "algorithm"]]
    results = runs[["key", "setup", "offline_performance"]]
    both = results.merge(recorded, left_on="key", right_on="run")
    unfit = both[both.offline_performance_x != both.offline_performance_y].merge(exact)
    for algorithm, own in unfit.groupby("algorithm"):
        yield (
            f"The series of {own.key.nunique():,} of the runs of {algorithm} do not belong to "
            "their results: the recorded run went another way. Either its search depends on how "
            "many iterations a call has, or observe changes something, or the stored results come "
            "from another platform or release."
        )


def about_errors(
    states: pd.DataFrame, runs: pd.DataFrame, settings: StatisticsSettings
) -> Iterator[str]:
    for environment, own in states[states.is_beaten.astype(bool)].groupby("environment"):
        yield (
            f"A run beat the optimum that {environment} claims for state {own.state.iloc[0]} of "
            f"{own.instance.iloc[0]}. Errors are against the best tour found; see known_optimum()."
        )
    if settings.chosen.needs_optima and (lacking := (~runs.has_optima).sum()):
        yield (
            f"{lacking:,} of the runs have no error, as their states cannot be built any more. "
            "Give their grid's command again with this measure, and the files that it had."
        )


def other_draws(setups: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    drawn = setups.loc[setups.environment_seed == "per_run", ["setup", "cell"]]
    seeds = drawn.merge(runs).groupby(["cell", "setup"]).seed.agg(tuple)
    if unlike := (seeds.groupby("cell").nunique() > 1).sum():
        yield (
            f"In {unlike:,} of the cells the algorithms ran on different seeds, as a tuning's "
            "trials do, and each seed has its own changes. Their means and ranks do not compare."
        )


def narrowing(choice: Choice, left_out: int) -> Iterator[str]:
    if left_out:
        keys = [key for key in ("only", "latest") if getattr(choice, key)]
        yield (
            f"Narrowed by {' and '.join(f'report.{key}' for key in keys)}: this report leaves out "
            f"{left_out:,} of the stored runs."
        )


def unkeyed(setups: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    for kind in KINDS:
        used = runs[["setup", f"{kind}_unkeyed"]].dropna().drop_duplicates().merge(setups)
        for name, texts in used.groupby(f"{kind}_name")[f"{kind}_unkeyed"]:
            paths = {path for text in texts for path in text.split("\n")}
            yield unkeyed_caution(str(name), sorted(paths))


def unfollowed(setups: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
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


def mixed(setups: pd.DataFrame) -> Iterator[str]:
    mixed = setups.loc[setups.is_mixed, ["algorithm", "environment"]].drop_duplicates()
    for algorithm, environment in mixed.to_numpy():
        yield (
            f"The means of {algorithm} under {environment} mix runs with different parameters, as "
            "a default from outside the plug-in's code changed. Return it from content()."
        )
