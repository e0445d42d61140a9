"""Parquet files, and the long columns of any table, through pyarrow."""

from collections.abc import Iterator, Sequence, Set
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_ARRAY_BYTES, MAX_LINE_LENGTH
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import interpret
from antjam.core.instances.readers.table import Body, Column, Table, as_cell

_BATCH_ROWS = 256


def read_parquet(place: str, data: bytes, hints: Hints) -> Problem:
    import pyarrow as pa

    try:
        return interpret(_ParquetTable(place, data), hints)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        reason = str(error).partition("\n")[0]
        raise InputError(
            f"{place}: the Parquet file is damaged ({reason}); save it again"
        ) from None


def column_of(values: Any) -> Column:
    """Convert a column of Arrow's."""
    import pyarrow as pa

    coded = values if pa.types.is_dictionary(values.type) else values.dictionary_encode()
    coded = coded.combine_chunks()
    texts, codes = list(map(as_cell, coded.dictionary.to_pylist())), coded.indices
    if codes.null_count:
        texts, codes = [*texts, ""], codes.cast("int32").fill_null(len(texts))
    return Column(codes.to_numpy(), texts)


def numbers_of(values: Any) -> NDArray[np.float64]:
    return values.cast("float64", safe=False).to_numpy()


class _ParquetTable(Table):
    """Its first row is the columns' names. An index of pandas comes first, as in its CSV."""

    def __init__(self, place: str, data: bytes) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        about = pq.read_metadata(pa.BufferReader(data))
        _check_size(place, about)
        schema = about.schema.to_arrow_schema()
        # Repeated texts stay in their dictionary, so that they take no more than in the file.
        self._file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=schema.names)
        index = (self._file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        flat = [field.name for field in schema if not pa.types.is_nested(field.type)]
        self._names = sorted(flat, key=lambda name: name not in index)
        if len(set(flat)) < len(flat):
            raise InputError(f"{place}: two columns have one name; rename one")
        super().__init__(place, self._rows)

    def at(self, line: int) -> str:
        return f"{self.place}, row {line - 1}" if line > 1 else f"{self.place}, its columns"

    def body(self, first_line: int, width: int, labels: Set[int], numbers: Set[int]) -> Body:
        import pyarrow as pa

        wanted = {column: self._names[column] for column in (*labels, *numbers)}
        table = self._file.read(list(wanted.values())).slice(max(first_line - 2, 0))

        def converted(column: int) -> Any:
            values = table[wanted[column]]
            is_typed = pa.types.is_integer(values.type) or pa.types.is_floating(values.type)
            return numbers_of(values) if is_typed and column not in labels else column_of(values)

        with ThreadPoolExecutor(2) as threads:
            columns = dict(zip(wanted, threads.map(converted, wanted), strict=True))
        first = max(first_line, 2)
        return Body(range(first, first + table.num_rows), columns)

    def _rows(self) -> Iterator[Sequence[object]]:
        yield ["" if name.startswith("__index_level_") else name for name in self._names]
        for batch in self._file.iter_batches(_BATCH_ROWS, columns=self._names):
            yield from zip(*(self._values_of(batch[name]) for name in self._names), strict=True)

    def _values_of(self, column: Any) -> list[object]:
        import pyarrow.compute as pc

        if hasattr(column, "dictionary") and str(column.type.value_type).endswith(
            ("string", "binary")
        ):
            longest = pc.max(pc.binary_length(column.dictionary).take(column.indices)).as_py()
            if (longest or 0) > MAX_LINE_LENGTH // _BATCH_ROWS:
                return ["…"] * len(column)  # such as a road's whole geometry
        return column.to_pylist()


def _check_size(place: str, about: Any) -> None:
    groups = map(about.row_group, range(about.num_row_groups))
    size = max(8 * about.num_rows * about.num_columns, sum(g.total_byte_size for g in groups))
    if size > MAX_ARRAY_BYTES:
        raise InputError(
            f"{place}: its {about.num_rows:,} rows of {about.num_columns:,} columns unpack to more "
            f"than the limit of {MAX_ARRAY_BYTES // 2**20:,} MiB; use fewer cities or columns"
        )
