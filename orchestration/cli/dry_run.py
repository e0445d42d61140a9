"""`--dry-run`: the grid, and how much of it the store has."""

from collections import Counter

from rich.console import Console

from antjam.orchestration.experiment.inputs import changed_defaults
from antjam.orchestration.experiment.optima import announce, states_of
from antjam.orchestration.experiment.run import missing_from
from antjam.orchestration.experiment.sample_size import check_sample_size
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.store import Store
from antjam.orchestration.terminal import Messages, count, in_columns, printable

_AXES = ("instance", "environment", "f", "f_unit", "m", "iterations", "algorithm")


def show_grid(grid: Grid, console: Console, messages: Messages) -> None:
    store = Store(grid.config.output, messages.warn)
    stored = Counter(dict.fromkeys((setup.id for setup in grid.setups), len(grid.seeds)))
    stored.subtract(replicate.setup.id for replicate in missing_from(store, grid))
    for note in [*grid.notes, *changed_defaults(grid, store)]:
        messages.warn(note)
    rows = [
        [*(setup.columns[axis] for axis in _AXES), f"{stored[setup.id]}/{len(grid.seeds)}"]
        for setup in grid.setups
    ]
    for row in rows:
        row[-2] = grid.titles.get(row[-2], row[-2])
    for reading in grid.readings.values():
        messages.say(reading)
    check_sample_size(grid, messages)
    announce(states_of(grid), store, messages)
    lines = in_columns([*_AXES, "stored"], rows)
    lines.append(
        f"{count(len(grid), 'run')} in the grid: {stored.total():,} already in "
        f"{printable(store.location)}, {len(grid) - stored.total():,} to compute"
    )
    print(*lines, sep="\n", file=console.file)
