"""`--dry-run`: each grid, and how much of it the store has."""

from collections import Counter
from collections.abc import Sequence

from antjam.orchestration.execution.ray_executor import survey
from antjam.orchestration.experiment.optima import states_of
from antjam.orchestration.experiment.run import check_grids, introduce, missing_from, tally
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
    for grid in grids:
        store, seeds = Store(grid.config.output, messages.warn), len(grid.seeds)
        lacking = missing_from(store, grid)
        missing = Counter(replicate.setup.id for replicate in lacking)
        introduce(grid, states_of(grid), store, messages)
        rows = []
        for setup in grid.setups:
            label, stored = setup.columns["algorithm"], f"{seeds - missing[setup.id]}/{seeds}"
            rows.append([*map(setup.columns.get, CELL), grid.titles.get(label, label), stored])
        print(*in_columns([*CELL, "algorithm", "stored"], rows), sep="\n")
        print(printable(tally(grid, store, lacking)))
