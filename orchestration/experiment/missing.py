"""Which of a grid's replicates a store lacks, at a byte each."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from antjam.orchestration.grid import Replicate
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.store import KeySet, Store
from antjam.orchestration.store.key_set import packed
from antjam.orchestration.store.store import series_key
from antjam.orchestration.terminal import count


class Missing:
    """The replicates to compute. A stored one is among them if it lacks a series or its tours.

    `lacks` has a row for each set-up and a column for each seed. `again` are the stored ones' keys.
    """

    def __init__(self, grid: Grid, store: Store) -> None:
        self._grid, self._location = grid, store.location
        keys = packed(grid.keys()).reshape(len(grid.setups), -1)
        is_stored = store.keys().holds(keys)
        self.lacks = ~is_stored
        if grid.config.report.tours:
            self.lacks |= ~store.keys_with_tours().holds(keys)
        series = store.series_keys() if grid.config.series else KeySet()
        for setup, own, lacks in zip(grid.setups, keys, self.lacks, strict=True):
            for name in setup.record:
                lacks |= ~series.holds(series_key(key.decode(), name) for key in own)
        self.setups = list(compress(grid.setups, map(np.any, self.lacks)))
        self.again = KeySet(keys[is_stored & self.lacks])

    def __len__(self) -> int:
        return int(np.count_nonzero(self.lacks))

    def __iter__(self) -> Iterator[Replicate]:
        """Yield those of one environment together, as they share its prepared states."""
        for setup, lacks in zip(self._grid.setups, self.lacks, strict=True):
            yield from map(setup.replicate, compress(self._grid.seeds, lacks))

    def __str__(self) -> str:
        config, total = self._grid.config, len(self._grid)
        text = (
            f"{count(total, 'run')} in the grid: {total - len(self):,} already in "
            f"{self._location}, {len(self):,} to compute"
        )
        if self.again:
            wanted = [f"the series {name}" for name in config.series]
            wanted += ["their tours"] * bool(config.report.tours)
            text += (
                f"\n{len(self.again):,} of these are stored, but lack {' or '.join(wanted)}, so "
                "they are computed again. Their stored results stay as they are"
            )
        return text
