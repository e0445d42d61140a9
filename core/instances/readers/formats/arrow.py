"""Tables through pyarrow: Parquet files, and long regular texts, which it parses on all cores."""

from collections.abc import Iterator, Sequence, Set
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyarrow import csv

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_ARRAY_BYTES, MAX_LINE_LENGTH, Floats, refusal
from antjam.core.instances.readers import words
from antjam.core.instances.readers.formats.characters import Text, plain
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.notation import decimal_mark
from antjam.core.instances.readers.table import Body, Column, Part, Row, Table, as_cell

_BATCH_ROWS = 256


def read_parquet(place: str, data: bytes, hints: Hints) -> list[Part]:
    with _undamaged(place):
        return [Part(place, _ParquetTable(place, data))]


@contextmanager
def _undamaged(place: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{place}: the Parquet file is damaged ({cause}); save it again") from None


def _column_of(values: Any) -> Column:
    """Convert a column of Arrow's."""
    coded = values if pa.types.is_dictionary(values.type) else values.dictionary_encode()
    coded = coded.combine_chunks()
    texts, codes = list(map(as_cell, coded.dictionary.to_pylist())), coded.indices
    if codes.null_count:
        texts, codes = [*texts, ""], codes.cast("int32").fill_null(len(texts))
    return Column(codes.to_numpy(), []).renamed(texts)


def _numbers_of(values: Any) -> Floats:
    return values.cast("float64", safe=False).to_numpy()


class _ParquetTable(Table):
    """Its first row is the columns' names. An index of pandas comes first, as in its CSV."""

    def __init__(self, place: str, data: bytes) -> None:
        about = pq.read_metadata(pa.BufferReader(data))
        stored = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        if max(stored, 8 * about.num_rows * about.num_columns) > MAX_ARRAY_BYTES:
            fault = f"it unpacks to more than the limit of {MAX_ARRAY_BYTES // 2**20:,} MiB"
            raise refusal(place, fault, "use fewer cities or columns")
        schema = about.schema.to_arrow_schema()
        # Repeated texts stay in their dictionary, so that they take no more than in the file.
        self._file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=schema.names)
        index = (self._file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        flat = [field.name for field in schema if not pa.types.is_nested(field.type)]
        self._names = sorted(flat, key=lambda name: name not in index)
        if len(set(flat)) < len(flat):
            raise InputError(f"{place}: two columns have one name; rename one")
        self._counted = _range_index(index, self._names, about.num_rows)
        super().__init__(place, self._rows)

    def at(self, line: int) -> str:
        return f"{self.place}, row {line - 1}" if line > 1 else f"{self.place}, its columns"

    def body(self, first_line: int, width: int, labels: Set[int], numbers: Set[int]) -> Body:
        def converted(column: int) -> Any:
            values = table[names[column]]
            is_typed = pa.types.is_integer(values.type) or pa.types.is_floating(values.type)
            return _numbers_of(values) if is_typed and column not in labels else _column_of(values)

        names, wanted, first = [*self._names, *self._counted], labels | numbers, max(first_line, 2)
        with _undamaged(self.place), ThreadPoolExecutor(2) as threads:
            table = self._file.read([names[c] for c in wanted if c < len(self._names)])
            for name, ids in self._counted.items():
                table = table.append_column(name, pa.array(ids))
            table = table.slice(first - 2)
            columns = dict(zip(wanted, threads.map(converted, wanted), strict=True))
        return Body(range(first, first + table.num_rows), columns)

    def _rows(self) -> Iterator[Sequence[object]]:
        names = ["x", "y"] if self._names == ["0", "1"] else self._names  # or they pass for a city
        yield ["" if n.startswith("__index_level_") else n for n in (*names, *self._counted)]
        ids = list(map(iter, self._counted.values()))
        with _undamaged(self.place):
            for batch in self._file.iter_batches(_BATCH_ROWS, columns=self._names):
                columns = [self._values_of(batch[name]) for name in self._names]
                for row in zip(*columns, *ids, strict=False):
                    # A row of nulls is a stop that lacks its values, and no empty line.
                    yield row if any(value is not None for value in row) else ["null"] * len(row)

    def _values_of(self, column: Any) -> list[object]:
        if str(getattr(column.type, "value_type", "")).endswith(("string", "binary")):
            longest = pc.max(pc.binary_length(column.dictionary).take(column.indices)).as_py()
            if (longest or 0) > MAX_LINE_LENGTH // _BATCH_ROWS:
                return ["…"] * len(column)  # such as a road's whole geometry
        return column.to_pylist()


def _range_index(index: list[Any], names: list[str], rows: int) -> dict[str, range]:
    """pandas keeps evenly spaced ids only in the metadata. They come last, and move no column."""
    match index:
        case [{"kind": "range", "start": int(start), "stop": int(stop), "step": int(step)} as own]:
            ids, name = range(start, stop, step or 1), str(own.get("name") or "")
            are_columns = rows <= len(names) and set(map(str, ids[: rows + 1])) <= set(names)
            are_stops = len(names) == 2 or words.names_axes(names)
            if len(ids) == rows and (are_columns or (are_stops and (name or ids != range(rows)))):
                is_clear = words.is_numbering(name) and name not in names
                return {name if is_clear else f"{name} index".strip(): ids}
    return {}


def parsed_at_once(
    text: Text, separator: str, rows: list[Row], width: int, labels: Set[int], numbers: Set[int]
) -> Body | None:
    """Read on from the first of `rows`, or return None if some row is unlike those."""
    names = [str(column) for column in range(len(rows[0].cells) + rows[0].trailing_blanks)]
    if len(names) > width:  # a separator ends each row, and nothing may follow it
        labels = {*labels, *range(width, len(names))}
    as_text = pa.dictionary(pa.int32(), pa.string())
    mark = _sure_mark(rows, numbers, separator)
    data = None if text.path else text.whole.encode()
    for as_number in (pa.float64() if mark else pa.int64(), as_text):
        types = {str(c): as_text if c in labels else as_number for c in (*labels, *numbers)}
        file = pa.OSFile(str(text.path)) if data is None else pa.BufferReader(data)
        reading = csv.ReadOptions(skip_rows=rows[0].line - 1, column_names=names)
        converting = csv.ConvertOptions(check_utf8=False, decimal_point=mark or ".")
        converting.column_types, converting.include_columns = types, list(types)
        try:
            table = csv.read_csv(file, reading, csv.ParseOptions(delimiter=separator), converting)
            columns: dict[int, Any] = {
                int(name): _texts_of(table[name]) if kind == as_text else _numbers_of(table[name])
                for name, kind in types.items()
            }
        except pa.ArrowException:
            continue
        except UnicodeError:  # a code page, which shows only further down
            text = Text(text.whole.encode())
            return parsed_at_once(text, separator, rows, width, labels, numbers)
        has_totals = any(
            any(map(words.is_summary, columns[column].texts[-1:])) for column in labels
        )
        has_more = any(columns[column].texts != [""] for column in range(width, len(names)))
        blanks = ["" in columns[column].texts for column in labels]
        if has_more or all(blanks) or (has_totals and any(blanks)):  # some rows are no edges
            return None
        return Body(range(rows[0].line, rows[0].line + table.num_rows), columns)
    return None


def _texts_of(values: Any) -> Column:
    column = _column_of(values)
    return column.renamed(list(map(plain, column.texts)))


def _sure_mark(rows: list[Row], columns: Set[int], separator: str) -> str | None:
    """Return the decimal mark, unless a later row could still put it in doubt."""
    cells = [row.cell(column) for row in rows for column in columns]
    if separator != ";" and all("." in cell and "," not in cell for cell in cells):
        return "."
    try:
        # With a whole number among them, only a cell that settles the mark avoids the error.
        return decimal_mark([*cells, "1", "1,000"], separator, str)
    except InputError:
        return None
