"""The columns of a long and regular text, parsed by pyarrow on all cores."""

from collections.abc import Set
from typing import Any

from antjam.core.errors import InputError
from antjam.core.instances.readers.formats.characters import Text, plain
from antjam.core.instances.readers.formats.parquet import column_of, numbers_of
from antjam.core.instances.readers.notation import decimal_mark
from antjam.core.instances.readers.table import Body, Column, Row
from antjam.core.instances.readers.words import is_summary


def parsed_at_once(
    text: Text, separator: str, rows: list[Row], width: int, labels: Set[int], numbers: Set[int]
) -> Body | None:
    """Read on from the first of `rows`, or return None if some row is unlike those."""
    import pyarrow as pa
    from pyarrow import csv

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
                int(name): _texts_of(table[name]) if kind == as_text else numbers_of(table[name])
                for name, kind in types.items()
            }
        except pa.ArrowException:
            continue
        except UnicodeError:  # a code page, which shows only further down
            text = Text(text.whole.encode())
            return parsed_at_once(text, separator, rows, width, labels, numbers)
        has_totals = any(any(map(is_summary, columns[column].texts[-1:])) for column in labels)
        has_more = any(columns[column].texts != [""] for column in range(width, len(names)))
        blanks = ["" in columns[column].texts for column in labels]
        if has_more or all(blanks) or (has_totals and any(blanks)):  # some rows are no edges
            return None
        return Body(range(rows[0].line, rows[0].line + table.num_rows), columns)
    return None


def _texts_of(values: Any) -> Column:
    column = column_of(values)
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
