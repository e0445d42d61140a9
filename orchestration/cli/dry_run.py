"""`--dry-run`: the grid, and how much of it the store has."""

from collections import Counter

from rich.console import Console

from antjam.core.parameters import show
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.store import Store
from antjam.orchestration.terminal import Messages, count, printable

_AXES = ("instance", "environment", "f", "m", "iterations", "algorithm")


def show_grid(grid: Grid, console: Console, messages: Messages) -> None:
    store = Store(grid.config.output, messages.warn)
    keys = store.keys()
    stored = Counter(r.setup.id for r in grid.replicates() if r.key in keys)
    for note in grid.notes:
        messages.warn(note)
    rows = [[*_AXES, "stored"]]
    for setup in grid.setups:
        values = [setup.columns[axis] for axis in _AXES]
        cells = ["-" if value is None else printable(show(value)) for value in values]
        rows.append([*cells, f"{stored[setup.id]}/{len(grid.seeds)}"])
    # Plain columns: a rich table would fold long labels, and takes a millisecond a row.
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines.append(
        f"{count(len(grid), 'run')} in the grid: {stored.total():,} already in "
        f"{printable(store.location)}, {len(grid) - stored.total():,} to compute"
    )
    print(*lines, sep="\n", file=console.file)
