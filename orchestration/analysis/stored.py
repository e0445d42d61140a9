"""Stored rows as `Run`s again, with their series and optima, a few at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from antjam.core.run import Run
from antjam.orchestration.analysis.optima import TRACE_COLUMNS, Optima
from antjam.orchestration.analysis.proofs import trusted
from antjam.orchestration.grid.rows import RUN_COLUMNS, run_of
from antjam.orchestration.store import KeySet, Store
from antjam.orchestration.store.key_set import packed
from antjam.orchestration.store.parts import PART_BYTES

Row = Mapping[str, Any]

# What `StoredRuns.each` needs to know of a run. With diversity=true, it may have a twin.
ABOUT = ["key", "twin_key", "setup", "seed", "sequence", "periods", "has_optima"]
_ROW_BYTES = 4000  # in Python's objects, besides the arrays' values


class StoredRuns:
    """`recorded` lists the series that runs have, but for those of diversity=true."""

    def __init__(self, store: Store) -> None:
        self.store, self.recorded, states = store, store.recorded(), store.states()
        # Of all stored runs, since any of them may hold a state's best tour.
        rows = store.rows(TRACE_COLUMNS) if states else ()
        self.optima = Optima(states, trusted(store.brackets()), rows)

    def each(self, runs: pd.DataFrame, series: Collection[str] = ()) -> Iterator[tuple[Any, Run]]:
        """Yield the columns `ABOUT` of each of these runs, and the run itself."""
        if runs.empty:
            return
        keys = packed(runs.key)
        order = keys.argsort()
        wanted = KeySet(keys := keys[order])
        rows = self.store.rows(["key", "cities", "positions", "loads", *RUN_COLUMNS], wanted)
        for batch in _batches(rows):
            places = order[keys.searchsorted(packed(row["key"] for row in batch))]
            about: list[Any] = list(runs[ABOUT].take(places).itertuples())
            owners = {key: own.key for own in about for key in (own.key, own.twin_key)}
            values: dict[str, dict[str, Any]] = defaultdict(dict)
            ends: dict[str, dict[str, Any]] = defaultdict(dict)
            for found in self.store.series(owners.keys(), series):
                owner, name = owners[found["run"]], found["name"]
                values[owner][name] = found["values"]
                if found["ends"] is not None:
                    ends[owner][name] = found["ends"]
            for own, row in zip(about, batch, strict=True):
                run, key = run_of(row, **self._further(own, row)), own.key
                yield own, run.with_series(values[key], ends[key]) if key in values else run

    def _further(self, own: Any, row: Row) -> dict[str, Any]:
        further = {"loads": row["loads"]}
        if row["positions"] is not None:
            further["positions"] = row["positions"].reshape(row["cities"], -1)
        if own.has_optima:
            met = self.optima.met(own.sequence, int(own.periods))
            further |= {"optima": self.optima.upper[met], "lower_bounds": self.optima.lower[met]}
        return further


def _batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += row["trace"].nbytes + row["best_tour"].nbytes + _ROW_BYTES
        if size >= PART_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
