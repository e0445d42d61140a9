"""Everything that an `output` holds."""

import json
import os
import posixpath
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.orchestration.store.folder import Folder, unique_name
from antjam.orchestration.store.key_set import KeySet
from antjam.orchestration.store.parts import Parts, encode
from antjam.orchestration.store.places import Places, places_path
from antjam.orchestration.store.schema import (
    FAILURES,
    OPTIMA,
    POSITIONS,
    RUNS,
    SERIES,
    STATES,
    TOURS,
)

if TYPE_CHECKING:
    import pandas as pd

Row = Mapping[str, Any]

# Seconds for which a fault is retried, once the output is known to work.
DISK_PATIENCE, SERVER_PATIENCE = 3.0, 300.0
_REPORT_FILES = ".report.json"
# What an output keeps beside its rows and provenance, and what a tuning adds to its report.
INPUT_FOLDERS = ("instances", "inputs", "sources")
TUNING_FILES = ("tuned.yaml", "trials.csv", "gain.csv", "tuning.html")


class Bracket(NamedTuple):
    upper: float
    lower: float
    allowed: float  # the most seconds that an attempt had


class Store:
    """Reads and writes an output. Opening it and reading from it change nothing."""

    def __init__(
        self, output: str | os.PathLike[str], warn: Callable[[str], None] = warnings.warn
    ) -> None:
        self.folder = Folder(os.fspath(output), warn)
        self.location = self.folder.location
        self._warn = warn
        self._runs = Parts(self.folder, "runs", RUNS, self._skip)
        self._failures = Parts(self.folder, "failures", FAILURES, self._skip)
        self._tours = Parts(self.folder, "tours", TOURS, self._skip)
        self._series = Parts(self.folder, "series", SERIES, self._skip)
        self._states = Parts(self.folder, "states", STATES, self._skip)
        self._optima = Parts(self.folder, "optima", OPTIMA, self._skip)
        beside = self._tours, self._series, self._states, self._optima
        self._all = *beside, self._runs, self._failures  # a run is stored after what lies beside it
        self._damaged: list[str] = []
        self._written: set[str] = set()

    def require_results(self) -> None:
        """Refuse a place where no grid has run, which is most likely a mistyped path."""
        if not any(map(self.folder.files, ("runs", "failures", "provenance"))):
            hint = (
                "give the `output` of a run, which is the folder that holds runs/. "
                "A multirun has one in it for each job"
            )
            if self.folder.is_local and (nearest := _nearest_output(self.location)):
                hint = f'did you mean "{nearest}"?'
            raise InputError(f'there are no results in "{self.location}"; {hint}')

    def keys(self) -> KeySet:
        """Return the keys of the finished runs, having checked every part."""
        self._failures.keys()
        return self._runs.keys()

    def runs(
        self, columns: Sequence[str] | None = None, keys: Collection[str] | None = None
    ) -> "pd.DataFrame":
        """Return a row for each finished run, or for those with the given keys."""
        return self._runs.frame(columns, keys)

    def rows(self, columns: Sequence[str], keys: Collection[str] | None = None) -> Iterator[Row]:
        """Like `runs`, a run at a time, for columns that do not fit in memory."""
        return self._runs.rows(columns, keys)

    def distinct(
        self, columns: Sequence[str], keys: Collection[str] | None = None
    ) -> "pd.DataFrame":
        """Like `runs`, with equal rows once: for the columns that a set-up's seeds share."""
        return self._runs.distinct(columns, keys).to_pandas()

    def failures(self, keys: Collection[str] | None = None) -> "pd.DataFrame":
        """Return the latest error of each replicate that has failed and not finished since."""
        failed = self._failures.keys() if keys is None else self._failures.keys() & keys
        return self._failures.frame(None, failed and failed - self._runs.keys())

    def keys_with_tours(self) -> KeySet:
        return self._tours.keys()

    def tours(self, keys: Collection[str]) -> Iterator[dict[str, Any]]:
        return self._tours.rows(TOURS.names, keys)

    def series_keys(self) -> KeySet:
        """Return the `series_key` of all that was asked of a run, whether it has it or not."""
        return self._series.keys()

    def recorded(self) -> "pd.DataFrame":
        """List the series that runs have: `run`, `name` and `offline_performance`."""
        self._series.keys()  # so that later reads skip the parts that they do not need
        listed = self._series.frame(["run", "name", "iterations", "offline_performance"], None)
        return listed[listed.iterations > 0].drop(columns="iterations")

    def series(self, runs: Collection[str], names: Collection[str]) -> Iterator[Row]:
        """Yield `run`, `name`, `values` and `ends`. diversity=true keeps its series in the row."""
        keys = KeySet(series_key(run, name) for name in names for run in runs)
        rows = self._series.rows(["run", "name", "values", "ends"], keys) if keys else ()
        yield from (row for row in rows if row["values"] is not None)
        columns = ["key", "diversity_trace", "trace_ends"]
        for row in self._runs.rows(columns, runs) if "diversity" in names else ():
            run, values, ends = row.values()
            if values is not None:
                yield {"run": run, "name": "diversity", "values": values, "ends": ends}

    def states(self) -> dict[str, list[str]]:
        """Return the states of each sequence, for as many periods as are known."""
        rows = sorted(self._states.rows(STATES.names), key=lambda row: len(row["states"]))
        return {row["problem"]: list(row["states"]) for row in rows}

    def brackets(self) -> dict[str, Bracket]:
        """Return the tightest that all attempts at each state give together."""
        found: dict[str, Bracket] = {}
        for row in self._optima.rows(["state", *Bracket._fields]):
            state, upper, lower, allowed = row.values()
            old = found.get(state, Bracket(upper, lower, allowed))
            found[state] = Bracket(
                min(old.upper, upper), max(old.lower, lower), max(old.allowed, allowed)
            )
        return found

    def places(self, instance_digest: str, environment_content: str) -> Places:
        try:
            data = self.folder.read(places_path(instance_digest, environment_content))
            return Places(**json.loads(data))
        except (FileNotFoundError, ValueError):  # the cities then go by their numbers
            return Places([], [], None)

    def positions(self, instance_digest: str) -> NDArray[np.float64] | None:
        """Return where an instance's cities lie on a map, if that is known."""
        try:
            data = self.folder.read(f"instances/{instance_digest}.parquet")
            table = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True).read()
        except (OSError, pa.ArrowException):  # the report can do without a map
            return None
        return np.column_stack([table["x"].to_numpy(), table["y"].to_numpy()])

    def provenance(self) -> list[dict[str, Any]]:
        """Return the record of each invocation, oldest first."""
        records = []
        for path in self.folder.files("provenance", ".json"):
            with suppress(ValueError):  # a damaged record is no reason to withhold results
                records.append(json.loads(self.folder.read(path)))
        return [record for record in records if isinstance(record, dict) and "config" in record]

    def write(self, relative_path: str, data: bytes | str) -> None:
        """Write or replace a file of the report."""
        if isinstance(data, str):
            data = data.encode(errors="backslashreplace")  # a command may hold any bytes
        self.folder.write(relative_path, data)
        self._written.add(relative_path)

    @contextmanager
    def replacing_report(self) -> Iterator[None]:
        """Delete the files of the last report that the block does not `write` again.

        They are known from a list, since figures/ may also hold files of the user's.
        """
        self._written = set()
        yield
        for path in set(self.report_files()) - self._written:
            with suppress(ValueError):
                self.folder.delete(path)
        self.folder.write(_REPORT_FILES, json.dumps(sorted(self._written)).encode())

    def report_files(self) -> list[str]:
        with suppress(FileNotFoundError, ValueError):
            return [str(path) for path in json.loads(self.folder.read(_REPORT_FILES))]
        return []

    def begin(self, invocation: Row) -> None:
        """Record an invocation. That proves the output, so later faults are worth waiting out."""
        text = json.dumps(invocation, indent=2) + "\n"
        self.folder.write(f"provenance/{unique_name()}.json", text.encode(), durable=True)
        self.folder.patience = DISK_PATIENCE if self.folder.is_local else SERVER_PATIENCE

    def hurry(self) -> None:
        """Stop waiting for an output that is away."""
        self.folder.patience = 0.0

    def add_runs(self, rows: Sequence[Row]) -> None:
        """Store rows with their `tours` and `series`, which alone are new if a row `is_stored`."""
        if series := [
            own | {"key": series_key(row["key"], own["name"]), "run": row["key"]}
            for row in rows
            for own in row.get("series", ())
        ]:
            self._series.append(pa.Table.from_pylist(series, schema=SERIES))
        if tours := [{**row, **row["tours"]} for row in rows if "tours" in row]:
            self._tours.append(pa.Table.from_pylist(tours, schema=TOURS))
        if new := [row for row in rows if not row.get("is_stored")]:
            self._runs.append(pa.Table.from_pylist(new, schema=RUNS))

    def add_failures(self, records: Sequence[Row]) -> None:
        self._failures.append(pa.Table.from_pylist(records, schema=FAILURES))

    def add_states(self, states: Mapping[str, Sequence[str]]) -> None:
        rows = [{"key": f"{q}:{len(s)}", "problem": q, "states": s} for q, s in states.items()]
        self._states.append(pa.Table.from_pylist(rows, schema=STATES))

    def add_brackets(self, rows: Sequence[Row]) -> None:
        self._optima.append(pa.Table.from_pylist(rows, schema=OPTIMA))

    def add_positions(self, instance_digest: str, positions: NDArray[np.float64]) -> None:
        table = pa.table(list(np.ascontiguousarray(positions.T)), schema=POSITIONS)
        self.folder.write(f"instances/{instance_digest}.parquet", encode(table))

    def add_places(self, instance_digest: str, environment_content: str, places: Places) -> None:
        data = json.dumps(places._asdict()).encode()
        self.folder.write(places_path(instance_digest, environment_content), data)

    def add_source(self, digest: str, files: Mapping[str, bytes]) -> None:
        """Keep the files of one version of a plug-in."""
        for name, code in files.items():
            self.folder.write(source_path(digest, name), code)

    def add_rows_of(
        self, other: "Store", change: Callable[[pa.Table], pa.Table] = lambda table: table
    ) -> None:
        """Copy whole the rows of all kinds whose keys this store lacks."""
        for ours, theirs in zip(self._all, other._all, strict=True):
            for table in theirs.tables(None, theirs.keys() - ours.keys()):
                ours.append(change(table))

    def tidy(self) -> None:
        """Merge small parts, drop second copies, and forget failures that were made good."""
        for parts in self._all:
            parts.merge()
        if failed := self._failures.keys():
            self._failures.drop(failed & self._runs.keys())

    def set_aside(self) -> bool:
        """Move the damaged parts met so far to `damaged/`, and say whether there were any."""
        paths, self._damaged = self._damaged, []
        for path in paths:
            # Another ending, so that no search for Parquet files trips over it.
            target = f"damaged/{posixpath.basename(path)}.{unique_name()}.damaged"
            self.folder.move(path, target)
            self._warn(f"{path} is set aside as {target}; its runs count as missing")
        return bool(paths)

    def _skip(self, path: str, reason: str) -> None:
        self._damaged.append(path)
        self._warn(f'{path} in the output "{self.location}" is damaged, and left out ({reason})')


def series_key(run: str, name: str) -> str:
    return f"{run}:{name}"


def source_path(digest: str, file: str) -> str:
    return f"sources/{digest}/{file.encode(errors='backslashreplace').decode()}"


def _nearest_output(location: str) -> Path | None:
    """Find the output that a path was meant to name: around it, in it, or spelt like it."""
    path = Path(location)
    with suppress(OSError):
        if path.name == "runs" and path.is_dir():
            return path.parent
        if inside := sorted(path.glob("*/runs")):
            return inside[0].parent
        beside = [runs.parent.name for runs in path.parent.glob("*/runs")]
        if close := get_close_matches(path.name, beside, n=1):
            return path.parent / close[0]
    return None
