"""A table of keyed rows, kept as Parquet parts that never change.

There is no lock. A part is deleted only once all its keys are in parts with later names, so any
number of drivers can append, merge and be killed without losing a row. Readers drop the copies.
"""

import re
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from antjam.core.errors import InputError
from antjam.orchestration.store.folder import Folder, unique_name
from antjam.orchestration.store.schema import ADDED, FORMAT, FORMAT_TAG, WAS

if TYPE_CHECKING:
    import pandas as pd

# Sizes are those in memory, since a part is read whole and traces compress tenfold.
PART_BYTES = 32 << 20
_SIZE_TAG = b"antjam.size"
_MERGE_AT = 8
_MOST_MERGES = 24  # in a row; drivers that keep adding copies will merge after us
_CHECKSUM = re.compile(r"\.crc-([0-9a-f]{8})\.parquet$")


class _Summary(NamedTuple):
    keys: pa.ChunkedArray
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

    def keys(self) -> set[str]:
        return {key for part in self._survey().values() for key in part.keys.to_pylist()}

    def tables(
        self, columns: Sequence[str], keys: Collection[str] | None = None
    ) -> Iterator[pa.Table]:
        """Yield the rows, or those with the given keys, a part at a time and each key once."""
        wanted = keys if keys is None or isinstance(keys, set | frozenset) else set(keys)
        seen: set[str] = set()
        for path in self._paths():
            known = self._summaries.get(path)
            if known and wanted is not None and wanted.isdisjoint(known.keys.to_pylist()):
                continue
            if (table := self._read(path, list(dict.fromkeys(["key", *columns])))) is not None:
                table = _first_copies(table, seen, wanted)
                if table.num_rows:
                    yield table.select(columns)

    def rows(
        self, columns: Sequence[str], keys: Collection[str] | None = None
    ) -> Iterator[dict[str, Any]]:
        """Yield them one by one, with their lists as arrays."""
        for batch in (b for table in self.tables(columns, keys) for b in table.to_batches()):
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
        return pa.concat_tables(tables).to_pandas()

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

    def _rewrite(self, chosen: set[str]) -> None:
        seen: set[str] = set()
        pending: dict[str, pa.Table] = {}
        size = 0
        for path in sorted(chosen, reverse=True):
            if (table := self._read(path, None)) is not None:
                pending[path] = _first_copies(table, seen, None)
                size += pending[path].nbytes
            if size >= PART_BYTES:
                self._replace(pending)
                pending, size = {}, 0
        self._replace(pending)

    def drop(self, keys: set[str]) -> None:
        """Remove the rows that have these keys."""
        for path, part in self._survey().items():
            held = set(part.keys.to_pylist())
            if held & keys and (table := self._read(path, None)) is not None:
                self._replace({path: _first_copies(table, set(), held - keys)})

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
                survey[path] = _Summary(table["key"], is_small)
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
        if not version.isdigit() or any(field.name not in ADDED for field in absent):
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


def _first_copies(table: pa.Table, seen: set[str], wanted: Collection[str] | None) -> pa.Table:
    keep = []
    for key in table["key"].to_pylist():
        keep.append(key not in seen and (wanted is None or key in wanted))
        seen.add(key)
    return table if all(keep) else table.filter(pa.array(keep))


def _sharing_keys(survey: dict[str, _Summary]) -> set[str]:
    chunks = [chunk for part in survey.values() for chunk in part.keys.chunks]
    tally = pc.value_counts(pa.chunked_array(chunks, pa.string()))
    repeated = tally.field("values").filter(pc.greater(tally.field("counts"), 1))
    return {path for path, part in survey.items() if pc.any(pc.is_in(part.keys, repeated)).as_py()}


def _covered(survey: dict[str, _Summary]) -> list[str]:
    """List the parts whose keys are all in later ones."""
    covered, later = [], set[str]()
    for path in sorted(survey, reverse=True):
        keys = survey[path].keys.to_pylist()
        covered += [path] * later.issuperset(keys)
        later.update(keys)
    return covered
