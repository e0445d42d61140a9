"""`--dry-run`: each grid, and how much of it the store has."""

from collections.abc import Sequence

from antjam.orchestration.execution.ray_executor import survey
from antjam.orchestration.experiment.forecast import outlook
from antjam.orchestration.experiment.missing import Missing
from antjam.orchestration.experiment.optima import states_of
from antjam.orchestration.experiment.run import check_grids, introduce
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.grid.labels import CELL
from antjam.orchestration.store import Store
from antjam.orchestration.terminal import Messages, in_columns, printable


def show_grids(grids: Sequence[Grid], messages: Messages) -> None:
    check_grids(grids, messages)
    clusters = {
        grid.config.executor.address: grid.config.executor
        for grid in grids
        if grid.config.executor.kind == "cluster"
    }
    messages.say(*map(survey, clusters.values()))
    if any(grid.config.executor.kind == "slurm" for grid in grids):
        messages.say("Slurm was not tried. Submit this command with sbatch, without --dry-run.")
    for grid in grids:
        store, seeds = Store(grid.config.output, messages.warn), len(grid.seeds)
        missing = Missing(grid, store)
        introduce(grid, states_of(grid), store, messages)
        rows = []
        for setup, lacks in zip(grid.setups, missing.lacks, strict=True):
            label, stored = setup.columns["algorithm"], f"{seeds - lacks.sum()}/{seeds}"
            rows.append([*map(setup.columns.get, CELL), grid.titles.get(label, label), stored])
        print(*in_columns([*CELL, "algorithm", "stored"], rows), sep="\n")
        print(printable(str(missing)), flush=True)
        messages.say(*outlook(missing, grid.config.executor))
