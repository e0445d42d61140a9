"""A table of keyed rows, kept as Parquet parts that never change.

There is no lock. A part is deleted only once all its keys are in parts with later names, so any
number of drivers can append, merge and be killed without losing a row. Readers drop the copies.
"""

import re
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from antjam.core.errors import InputError
from antjam.orchestration.store.folder import Folder, unique_name
from antjam.orchestration.store.key_set import KeySet, packed
from antjam.orchestration.store.schema import FORMAT, FORMAT_TAG, OPTIONAL, WAS

if TYPE_CHECKING:
    import pandas as pd

# Sizes are those in memory, since a part is read whole and traces compress tenfold.
PART_BYTES = 32 << 20
_SIZE_TAG = b"antjam.size"
_MERGE_AT = 8
_BATCH_ROWS = 4096  # as Python's objects, or grouped, rows take many times their size
_MOST_MERGES = 24  # in a row; drivers that keep adding copies will merge after us
_CHECKSUM = re.compile(r"\.crc-([0-9a-f]{8})\.parquet$")


class _Summary(NamedTuple):
    keys: KeySet
    has_copies: bool
    is_small: bool


def encode(table: pa.Table) -> pa.Buffer:
    """Make the bytes of a Parquet file, with the format's version and checksums."""
    size = "small" if table.nbytes < PART_BYTES // 2 else "large"
    sink = pa.BufferOutputStream()
    pq.write_table(
        table.replace_schema_metadata({FORMAT_TAG: str(FORMAT), _SIZE_TAG: size}),
        sink,
        compression="zstd",
        use_dictionary=False,
        write_statistics=False,
        write_page_checksum=True,
    )
    return sink.getvalue()


class Parts:
    """The parts in one folder of a store. `on_damage` is told once of each unreadable part."""

    def __init__(
        self, folder: Folder, name: str, schema: pa.Schema, on_damage: Callable[[str, str], None]
    ) -> None:
        self.name, self.schema = name, schema
        self._folder, self._on_damage = folder, on_damage
        self._summaries: dict[str, _Summary] = {}
        self._damaged: set[str] = set()

    def append(self, table: pa.Table, after: str = "") -> None:
        """Write a part whose name sorts `after` a path, whatever this machine's clock says."""
        data = encode(table)
        name = unique_name(after.rpartition("/")[2])
        path = f"{self.name}/{name}.crc-{zlib.crc32(data):08x}.parquet"
        self._folder.write(path, data, durable=True)

    def keys(self) -> KeySet:
        return KeySet.union(part.keys for part in self._survey().values())

    def tables(
        self, columns: Sequence[str] | None, keys: Collection[str] | None = None
    ) -> Iterator[pa.Table]:
        """Yield the rows, or those with the given keys, a part at a time and each key once."""
        first_copies = _FirstCopies(wanted := None if keys is None else KeySet(keys))
        read = None if columns is None else list(dict.fromkeys(["key", *columns]))
        for path in self._paths():
            known = self._summaries.get(path)
            if known and wanted is not None and not _meet(wanted, known.keys):
                continue
            if (table := self._read(path, read)) is not None:
                table = first_copies(table)
                if table.num_rows:
                    yield table if columns is None else table.select(columns)

    def rows(
        self, columns: Sequence[str], keys: Collection[str] | None = None
    ) -> Iterator[dict[str, Any]]:
        """Yield them one by one, with their lists as arrays."""
        for batch in self._batches(columns, keys):
            values = [
                own.to_numpy(zero_copy_only=False)
                if pa.types.is_list(own.type)
                else own.to_pylist()
                for own in batch.columns
            ]
            yield from (dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True))

    def frame(self, columns: Sequence[str] | None, keys: Collection[str] | None) -> "pd.DataFrame":
        known = self.schema.names
        names = known if columns is None else list(columns)
        for name in names:
            if name not in known:
                raise InputError(f'unknown column "{name}"; choose from {", ".join(known)}')
        tables = list(self.tables(names, keys)) or [self.schema.empty_table().select(names)]
        frame = pa.concat_tables(tables).to_pandas()
        del tables
        pa.default_memory_pool().release_unused()
        return frame

    def distinct(self, columns: Sequence[str], keys: Collection[str] | None) -> pa.Table:
        """Return each combination of values that these columns have, once."""
        found = self.schema.empty_table().select(columns)
        own = (
            pa.table(batch).group_by(columns, use_threads=False).aggregate([])
            for batch in self._batches(columns, keys)
        )
        return pa.concat_tables([found, *own]).group_by(columns, use_threads=False).aggregate([])

    def merge(self) -> None:
        """Rewrite small parts, once there are many, and parts that share keys, as few parts.

        Drivers that merge at once each write a copy. So each looks again after it has written.
        """
        for attempt in range(_MOST_MERGES):
            survey = self._survey()
            chosen = _sharing_keys(survey)
            if covered := _covered({path: survey[path] for path in chosen}):
                for path in covered:
                    self._folder.delete(path)
                continue
            small = {path for path, part in survey.items() if part.is_small}
            if not (chosen or (len(small) >= _MERGE_AT and not attempt)):
                break
            self._rewrite(chosen | small)
        self._folder.delete_abandoned(self.name)

    def _batches(
        self, columns: Sequence[str], keys: Collection[str] | None
    ) -> Iterator[pa.RecordBatch]:
        for table in self.tables(columns, keys):
            yield from table.to_batches(_BATCH_ROWS)
        pa.default_memory_pool().release_unused()

    def _rewrite(self, chosen: set[str]) -> None:
        pending, size, first_copies = dict[str, pa.Table](), 0, _FirstCopies()
        for path in sorted(chosen, reverse=True):
            if (table := self._read(path, None)) is not None:
                pending[path] = first_copies(table)
                size += pending[path].nbytes
            if size >= PART_BYTES:
                self._replace(pending)
                pending, size = {}, 0
        self._replace(pending)

    def drop(self, keys: KeySet) -> None:
        """Remove the rows that have these keys."""
        for path, part in self._survey().items():
            if _meet(keys, part.keys) and (table := self._read(path, None)) is not None:
                self._replace({path: _FirstCopies(part.keys - keys)(table)})

    def _replace(self, parts: dict[str, pa.Table]) -> None:
        if any(table.num_rows for table in parts.values()):
            # Promotion keeps the columns that a later version has added.
            self.append(pa.concat_tables(parts.values(), promote_options="default"), max(parts))
        for path in parts:
            self._folder.delete(path)

    def _paths(self) -> Iterator[str]:
        """Yield parts, newest first, until two listings agree.

        A merge may move rows meanwhile, and a listing made during one can miss both their old
        and their new part.
        """
        visited, before = set(self._damaged), None
        while (listed := set(self._folder.files(self.name, ".parquet"))) != before:
            yield from sorted(listed - visited, reverse=True)
            visited, before = visited | listed, listed

    def _survey(self) -> dict[str, _Summary]:
        survey = {}
        for path in self._paths():
            if path in self._summaries:
                survey[path] = self._summaries[path]
            elif (table := self._read(path, ["key"])) is not None:
                is_small = table.schema.metadata.get(_SIZE_TAG) != b"large"
                keys = KeySet(table["key"])
                survey[path] = _Summary(keys, len(keys) < len(table), is_small)
        self._summaries = survey
        return survey

    def _read(self, path: str, columns: list[str] | None) -> pa.Table | None:
        """Read a part, or return None if it is damaged or was merged away."""
        # Arrow reports a lost connection and a corrupt page alike, so the bytes come first.
        try:
            data = self._folder.read(path)
        except FileNotFoundError:
            return None
        try:
            return self._decode(path, data, columns)
        except MemoryError:
            raise
        except (OSError, UnicodeDecodeError, pa.ArrowException) as error:
            self._damaged.add(path)
            self._on_damage(path, str(error).strip().partition("\n")[0])
            return None

    def _decode(self, path: str, data: bytes, columns: list[str] | None) -> pa.Table:
        file = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True)
        schema = file.schema_arrow  # made anew at each access
        version, names = (schema.metadata or {}).get(FORMAT_TAG, b""), set(schema.names)
        place = f'{path} in the output "{self._folder.location}"'
        if version.isdigit() and int(version) > FORMAT:
            raise InputError(
                f"{place} has format {int(version)}, from a newer antjam; this one reads format "
                f"{FORMAT}. Upgrade antjam, or choose another output"
            )
        # Parquet's own checksums leave out the footer and the pages' headers.
        if (named := _CHECKSUM.search(path)) and int(named[1], 16) != zlib.crc32(data):
            raise pa.ArrowInvalid("its bytes do not give the checksum in its name")
        absent = [field for field in self.schema if field.name not in names]
        if not version.isdigit() or any(field.name not in OPTIONAL for field in absent):
            raise InputError(
                f"{place} was not written by antjam; move it away, or choose another output"
            )
        table = file.read(columns, use_threads=False)
        for field in absent:
            if columns is None or field.name in columns:
                table = table.append_column(field, pa.nulls(table.num_rows, field.type))
        for name in WAS.keys() & table.column_names:
            at = table.column_names.index(name)
            table = table.set_column(at, name, table[name].fill_null(WAS[name]))
        return table


class _FirstCopies:
    """Keeps of each table the rows that are `wanted`, and whose key it has not met before."""

    def __init__(self, wanted: KeySet | None = None) -> None:
        self._wanted, self._seen = wanted, KeySet()
        self._is_met = np.zeros(len(wanted or ()), np.bool_)

    def __call__(self, table: pa.Table) -> pa.Table:
        keys, rows = np.unique(packed(table["key"]), return_index=True)
        if self._wanted is None:
            rows = rows[~self._seen.holds(keys)]
            self._seen = KeySet.union([self._seen, KeySet(keys)])
        else:
            is_wanted = self._wanted.holds(keys)
            places = self._wanted.sorted.searchsorted(keys[is_wanted])
            rows, self._is_met[places] = rows[is_wanted][~self._is_met[places]], True
        return table if len(rows) == len(table) else table.take(np.sort(rows))


def _meet(one: KeySet, other: KeySet) -> bool:
    fewer, more = sorted([one, other], key=len)
    return bool(more.holds(fewer).any())


def _sharing_keys(survey: dict[str, _Summary]) -> set[str]:
    every = np.concatenate([packed(()), *(part.keys.sorted for part in survey.values())])
    every.sort(kind="stable")
    repeated = KeySet(every[1:][every[1:] == every[:-1]])
    return {path for path, part in survey.items() if part.has_copies or _meet(repeated, part.keys)}


def _covered(survey: dict[str, _Summary]) -> list[str]:
    """List the parts whose keys are all in later ones."""
    covered, later = [], KeySet()
    for path in sorted(survey, reverse=True):
        covered += [path] * bool(later.holds(survey[path].keys).all())
        later = KeySet.union([later, survey[path].keys])
    return covered
