"""The Python interface. Every worker imports it, so each function imports what it needs."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from antjam.orchestration.experiment import Experiment

if TYPE_CHECKING:
    import pandas as pd


def run_experiment(overrides: Sequence[str] = (), *, progress: bool = True) -> Experiment:
    """Run the replicates that the output lacks, write the report, and return its tables.

    `overrides` are those of the command line, such as `["instances=eil76", "seeds=5"]`. Bad input
    raises `InputError` before anything is written. Failed replicates give a warning.
    """
    from antjam.core.errors import InputError
    from antjam.orchestration.config import load_config
    from antjam.orchestration.experiment.run import run_grids
    from antjam.orchestration.grid.expand import expand
    from antjam.orchestration.terminal import Messages, count

    if not isinstance(overrides, list | tuple) or not all(isinstance(o, str) for o in overrides):
        raise InputError(
            'overrides must be a list of texts, such as ["instances=eil76", "seeds=5"], '
            f"not this {type(overrides).__name__}"
        )
    config = load_config(overrides)
    if not progress:  # a script lays overrides over a list of its own, as in [*BASE, "seeds=5"]
        config = replace(config, typed=tuple(t for t in config.typed if not t.replaced_by))
    grids = expand(config)
    command = f"run_experiment({list(overrides)})"
    (experiment,) = run_grids(grids, command, Messages(quiet=not progress))
    if failed := len(experiment.failures):
        warnings.warn(f"{count(failed, 'run')} failed; see the result's `failures`", stacklevel=2)
    return experiment


def load_runs(
    output: str | os.PathLike[str], *, columns: Sequence[str] | None = None
) -> "pd.DataFrame":
    """Return a row for each run that an output holds, in an order that only their content fixes.

    Leave `trace` and `best_tour` out of `columns` to read a large store in little memory.
    """
    from antjam.orchestration.store import Store

    store = Store(output)
    store.require_results()
    cell = ["instance", "environment", "f_unit", "f", "m", "iterations"]
    order = [*cell, "algorithm", "setup", "seed"]
    wanted = [columns] if isinstance(columns, str) else columns
    runs = store.runs(None if wanted is None else list(dict.fromkeys([*wanted, *order])))
    runs = runs.sort_values(order, ignore_index=True)
    return runs if wanted is None else runs[list(wanted)]
