"""The Python interface. Every worker imports it, so each function imports what it needs."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from antjam.orchestration.experiment import Experiment

if TYPE_CHECKING:
    import pandas as pd


def run_experiment(
    overrides: Sequence[str] | Mapping[str, Any] = (), *, progress: bool = True
) -> Experiment:
    """Run the replicates that the output lacks, write the report, and return its tables.

    `overrides` are those of the command line, such as `["instances=eil76", "seeds=5"]`, or a dict
    such as `{"algorithms": ["saco", Mine], "seeds": 5}`, in which a class may stand for a file. Bad
    input raises `InputError` before anything is written. Failed replicates give a warning.
    """
    from antjam.orchestration.config import load_config
    from antjam.orchestration.config.given import overrides_of
    from antjam.orchestration.experiment.run import run_grids
    from antjam.orchestration.grid.expand import expand
    from antjam.orchestration.plugins.captured import lending
    from antjam.orchestration.terminal import Messages, count

    with lending():
        config = load_config(parsed := overrides_of(overrides))
        if not progress:  # a script lays overrides over a list of its own, as in [*BASE, "seeds=5"]
            config = replace(config, typed=tuple(t for t in config.typed if not t.replaced_by))
        grids = expand(config)
    is_dict = isinstance(overrides, Mapping)
    command = (
        f"run_experiment({ {o.key: o.value for o in parsed} if is_dict else list(overrides) })"
    )
    (experiment,) = run_grids(grids, command, Messages(quiet=not progress))
    if failed := len(experiment.failures):
        warnings.warn(f"{count(failed, 'run')} failed; see the result's `failures`", stacklevel=2)
    return experiment


def load_experiment(
    output: str | os.PathLike[str], overrides: Sequence[str] | Mapping[str, Any] = ()
) -> Experiment:
    """Return the tables and figures of all that an output holds, and leave its report as it is.

    `overrides` are those of `antjam report`, in either form that `run_experiment` takes.
    """
    from antjam.orchestration.config.given import overrides_of
    from antjam.orchestration.experiment.review import review
    from antjam.orchestration.plugins.captured import lending
    from antjam.orchestration.terminal import Messages

    with lending():
        return review(os.fspath(output), overrides_of(overrides), None, Messages())


def load_runs(
    output: str | os.PathLike[str], *, columns: Sequence[str] | None = None
) -> "pd.DataFrame":
    """Return a row for each run that an output holds, in an order that only their content fixes.

    Each recorded series is a column, such as `series.rho`. Leave those, `trace` and `best_tour`
    out of `columns` to read a large store in little memory.
    """
    from antjam.orchestration.analysis.series import with_series
    from antjam.orchestration.store import Store

    store = Store(output)
    store.require_results()
    cell = ["instance", "environment", "f_unit", "f", "m", "iterations"]
    order = [*cell, "algorithm", "setup", "seed"]
    wanted = [columns] if isinstance(columns, str) else columns
    runs = with_series(store, None if wanted is None else [*wanted, *order])
    runs = runs.sort_values(order, ignore_index=True)
    return runs if wanted is None else runs[list(wanted)]
