"""Stored runs as a table, with a column for each recorded series."""

from collections.abc import Sequence

import pandas as pd

from antjam.core.errors import InputError
from antjam.orchestration.store import Store

_FIELDS = {"series": "values", "series_ends": "ends"}


def with_series(store: Store, columns: Sequence[str] | None) -> pd.DataFrame:
    """Return these columns or all. A run that lacks a series has None."""
    asked = [name for name in columns or () if name.partition(".")[0] in _FIELDS]
    plain = [
        name for name in dict.fromkeys([*(columns or ()), "key", "diversity"]) if name not in asked
    ]
    runs = store.runs(None if columns is None else plain)
    if columns is not None and not asked:
        return runs
    names = {*store.recorded().name, *["diversity"] * bool(runs.diversity.notna().any())}
    for column in asked:
        if column.partition(".")[2] not in names:
            has = ", ".join(f"series.{name}" for name in sorted(names)) or "no series"
            raise InputError(f'unknown column "{column}"; the output has {has}')
    found: dict[str, dict[str, object]] = {column: {} for column in asked}
    for row in store.series(set(runs.key), {c.partition(".")[2] for c in asked} or names):
        for prefix, field in _FIELDS.items():
            if row[field] is not None:
                found.setdefault(f"{prefix}.{row['name']}", {})[row["run"]] = row[field]
    added = {
        name: pd.Series(map(found[name].get, runs.key), runs.index, object)
        for name in sorted(found)
    }
    return runs.assign(**added)
