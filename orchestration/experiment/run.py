"""The way from a grid to its report: compute what the store lacks, then report from the store."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import import_module
from itertools import groupby
from typing import TYPE_CHECKING

from antjam.core.compiling.kernel_cache import is_cold
from antjam.orchestration.errors import StoppedError, StoreError
from antjam.orchestration.execution.executor import Executor, open_executor
from antjam.orchestration.execution.precompile import compiling_ahead, for_a_grid
from antjam.orchestration.execution.worker import Outcome
from antjam.orchestration.experiment import Experiment
from antjam.orchestration.experiment.forecast import outlook
from antjam.orchestration.experiment.inputs import changed_defaults, inputs_of, keep_inputs
from antjam.orchestration.experiment.missing import Missing
from antjam.orchestration.experiment.optima import (
    announce,
    complete_optima,
    states_of,
)
from antjam.orchestration.experiment.review import experiment_of, publish, report_of
from antjam.orchestration.experiment.sample_size import check_sample_size
from antjam.orchestration.experiment.trials import require_fit
from antjam.orchestration.experiment.work import compute
from antjam.orchestration.grid import Replicate
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.grid.states import States
from antjam.orchestration.provenance import available_cores, invocation
from antjam.orchestration.store import KeySet, Store, Writer
from antjam.orchestration.terminal import Messages, count, stdout

if TYPE_CHECKING:
    import pandas as pd

_ERRORS_SHOWN = 3


def run_and_print(grids: Sequence[Grid], command: str) -> int:
    """Run grids for a command line, here or in a job, and return its exit status."""
    failed = [len(job.failures) for job in run_grids(grids, command, Messages(stdout()))]
    return 1 if any(failed) else 0


def run_grids(grids: Sequence[Grid], command: str, messages: Messages) -> Iterator[Experiment]:
    """Run and report each grid in turn. Neighbours with equal executors share one Ray."""
    stores = [Store(grid.config.output, messages.warn) for grid in grids]
    for store in stores:
        store.keys()  # an unfit output is refused before any job starts
    check_grids(grids, messages)
    jobs = zip(grids, stores, list(map(states_of, grids)), strict=True)
    for settings, group in groupby(jobs, lambda job: job[0].config.executor):
        with open_executor(settings, command) as executor:
            for grid, store, states in group:
                yield run_grid(grid, states, store, executor, command, messages, grid is grids[-1])


def check_grids(grids: Sequence[Grid], messages: Messages) -> None:
    """Check what belongs to a command as a whole, before any of its grids runs."""
    messages.warn(*grids[0].unused)
    require_fit([setup for grid in grids for setup in grid.setups])


def introduce(grid: Grid, states: States, store: Store, messages: Messages) -> None:
    """Say what the user should hear before a grid runs."""
    messages.say(*grid.readings.values())
    check_sample_size(grid, messages)
    announce(states, store, messages)
    messages.warn(*grid.notes, *changed_defaults(grid, store))


def run_grid(
    grid: Grid,
    states: States,
    store: Store,
    executor: Executor,
    command: str,
    messages: Messages,
    is_last: bool = True,
) -> Experiment:
    store.begin(invocation("run", command, grid.config.as_dict(), **inputs_of(grid)))
    try:
        introduce(grid, states, store, messages)
        _complete(grid, store, executor, messages)
        complete_optima(states, store, executor, messages)
        if is_last:
            executor.close()  # a large report needs its memory
        return _report(grid, store, messages)
    except StoreError as error:
        raise StoppedError(str(error)) from error


def _complete(grid: Grid, store: Store, executor: Executor, messages: Messages) -> None:
    """Compute and store the replicates that the store lacks."""
    keep_inputs(grid, store)
    missing = Missing(grid, store)
    store.set_aside()
    messages.say(str(missing), *outlook(missing, grid.config.executor))
    if missing:
        settings, started = grid.config.executor, time.monotonic()
        if is_first := settings.kind != "cluster" and is_cold():
            messages.say("The first run on a machine takes longer: it compiles the kernels")
        for instance in {setup.environment.instance for setup in missing.setups}:
            if instance.positions is not None:
                store.add_positions(instance.digest, instance.positions)
        writer, errors = Writer(store), list[str]()

        def finish(replicate: Replicate, outcome: Outcome) -> Outcome:
            is_stored = bool(missing.again) and replicate.key in missing.again
            if is_stored and isinstance(outcome, str):  # the store keeps no failure of such a run
                errors.append(
                    f"{replicate.describe()}, seed {replicate.seed}: {outcome.splitlines()[0]}"
                )
            return outcome if isinstance(outcome, str) else outcome | {"is_stored": is_stored}

        cores = settings.cpus or available_cores() if is_first and settings.kind == "local" else 1
        with compiling_ahead(for_a_grid(grid.setups, cores)):
            compute(missing, executor, writer, messages, finish, meanwhile=partial(_preload, grid))
        messages.say(f"Computed {count(writer.saved, 'run')} in {time.monotonic() - started:.1f} s")
        if errors:
            raise StoppedError(
                f"{count(len(errors), 'stored run')} failed this time; {min(errors)}"
            )
    store.tidy()


def _preload(grid: Grid) -> None:
    """Import what a report needs, which takes seconds, as a core is idle while Ray starts."""
    if grid.config.executor.kind != "inline":
        import_module("antjam.orchestration.report.write")
        if grid.config.report.figures:
            import_module("antjam.orchestration.report.figures")


def _report(grid: Grid, store: Store, messages: Messages) -> Experiment:
    keys = KeySet(grid.keys())
    order = [setup.id for setup in grid.setups]
    publish(report := report_of(store, grid.config, keys, order), messages)
    experiment = experiment_of(report, grid.config.output, grid.config, keys, order)
    if store.set_aside():
        raise StoreError("a part was damaged while the grid ran, so the report lacks its runs")
    if len(experiment.failures):
        messages.warn(_describe(experiment.failures, grid))
    return experiment


def _describe(failures: "pd.DataFrame", grid: Grid) -> str:
    setups = {setup.id: setup for setup in grid.setups}
    lines = [
        f"{len(failures):,} of {count(len(grid), 'run')} failed. The whole errors are in "
        "failures/, and the same command tries these runs again."
    ]
    summaries = failures.assign(error=[error.partition("\n")[0] for error in failures.error])
    examples = summaries.sort_values("seed").drop_duplicates("error").head(_ERRORS_SHOWN)
    for setup, seed, error in zip(examples.setup, examples.seed, examples.error, strict=True):
        lines.append(f"{setups[setup].describe()}, seed {seed}: {error}")
    return "\n".join(lines)
