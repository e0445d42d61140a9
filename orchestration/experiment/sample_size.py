"""Say before a run which of its tests will have too few seeds or cells to reject."""

import math
from collections import defaultdict
from collections.abc import Iterator

from antjam.orchestration.analysis.sample_size import cells_needed, seeds_needed
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.terminal import Messages, count


def check_sample_size(grid: Grid, messages: Messages) -> None:
    settings = grid.config.statistics
    algorithms, cells = set(), defaultdict(set)
    for setup in grid.setups:
        if setup.records(settings.chosen):
            own = setup.columns
            algorithms.add(own["algorithm"])
            pace = own["f"] if setup.periods > 1 else None  # without a change, f has no effect
            cell = own["instance"], own["m"], own["f_unit"], own["iterations"], pace
            cells[own["environment"]].add(cell)
    if len(algorithms) < 2:
        return

    pairs = len(algorithms) - 1 if settings.control else math.comb(len(algorithms), 2)
    messages.warn(*too_few_seeds(grid, pairs))
    # Every small grid has this test without asking for it, so it is no cause for alarm.
    needed = cells_needed(settings, len(algorithms))
    if few := [len(own) for own in cells.values() if 1 < len(own) < needed]:
        messages.say(
            f"The grid has {min(few)} cells (settings of instance, f and m). Tests of who is "
            f"better across all of them would need {needed} cells."
        )


def too_few_seeds(grid: Grid, pairs: int) -> Iterator[str]:
    settings = grid.config.statistics
    if len(grid.seeds) < (seeds := seeds_needed(settings, pairs)):
        holm = f" and Holm's correction for {count(pairs, 'pair')}"
        yield (
            f"With {count(len(grid.seeds), 'seed')}{holm * (settings.correction == 'holm')}, "
            f"statistics.test={settings.test} cannot reject at level {settings.level:g}, whatever "
            f"the data. It needs {seeds} seeds; set seeds={seeds} or more."
        )
