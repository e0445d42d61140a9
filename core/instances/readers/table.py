"""A table of text cells, whatever file it came from."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents
from antjam.core.instances.limits import Floats, quoted, refusal, warn
from antjam.core.instances.readers.notation import is_blank, is_number, is_value
from antjam.core.instances.readers.words import is_summary

Values = Callable[[], Iterable[Any]]
TOO_WIDE = "put quotes round a name or a number that holds the separator, and name every column"
_SAMPLE_ROWS = 200
_MOST_COLUMNS = 6000
_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")


class Row(NamedTuple):
    """Trimmed cells up to the last one that is filled, and the line on which they start."""

    line: int
    cells: list[str]
    trailing_blanks: int = 0

    @classmethod
    def of(cls, line: int, cells: list[str]) -> "Row":
        width = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        return cls(line, cells, width - len(cells))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        starts_so = self.cells[0].startswith("#") and "#" not in self.cell(1)
        return starts_so and not (is_blank(self.cells[0]) or any(map(is_number, self.cells)))

    @property
    def is_no_edge(self) -> bool:
        """A comment, or a row of totals, which leaves the second city empty."""
        return self.is_comment or (not self.cell(1) and is_summary(self.cells[0]))


class Packed(NamedTuple):
    """A row with its cells joined by line breaks: a tenth of the memory of a list."""

    line: int
    width: int
    first: str
    last: str
    text: str

    @classmethod
    def of(cls, line: int, cells: list[str]) -> "Packed":
        return cls(line, len(cells), cells[0], cells[-1], "\n".join(cells))

    @property
    def cells(self) -> list[str]:
        return self.text.split("\n")

    def cell(self, column: int) -> str:
        return self.text.split("\n", column + 1)[column] if column < self.width else ""


class Column(NamedTuple):
    """A long column with few values: row r holds `texts[codes[r]]`."""

    codes: NDArray[np.int32]
    texts: list[str]

    def renamed(self, texts: list[str]) -> "Column":
        """Give the values new texts, of which several may be the same."""
        code_of = {text: code for code, text in enumerate(dict.fromkeys(texts))}
        if len(code_of) == len(texts):
            return Column(self.codes, texts)
        return Column(np.array([code_of[t] for t in texts], np.int32)[self.codes], [*code_of])

    def in_turn(self) -> tuple[list[str], bool]:
        """Return the texts as they first appear, and whether their runs keep to that order."""
        heads = self.codes[np.r_[0, np.flatnonzero(np.diff(self.codes)) + 1]]
        order = list(dict.fromkeys(heads.tolist()))
        is_regular = np.array_equal(heads, np.resize(order, len(heads)))
        return [self.texts[code] for code in order], is_regular


class Body(NamedTuple):
    """Whole columns by their numbers, as texts or, where a library could parse them, as numbers."""

    lines: Sequence[int]
    columns: dict[int, Column | Floats]
    overlong_line: int = 0  # the first with more cells than the table has columns


class Table:
    """Iterates over the rows that are not empty. `values` gives them anew each time, as typed.

    `margin` counts a sheet's empty columns before the table. Only a sheet has one.
    """

    separator = ""  # of the text, if it is text

    def __init__(self, place: str, values: Values = tuple, margin: int | None = None) -> None:
        self.place, self._values, self.margin = place, values, margin

    def __iter__(self) -> Iterator[Row]:
        for line, values in enumerate(self._values(), 1):
            if (row := Row.of(line, list(map(as_cell, values)))).cells:
                yield row

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, by which a layout is recognised."""
        rows = islice(self, _SAMPLE_ROWS)
        return [row._replace(cells=row.cells[:_MOST_COLUMNS]) for row in rows]

    @property
    def width(self) -> int:
        return max((len(row.cells) for row in self.sample), default=0)

    def at(self, line: int) -> str:
        """Name a place for a message."""
        return f"{self.place}, {'line' if self.separator else 'row'} {line}"

    def refusal(self, row: Row | Packed, fault: str, way_out: str) -> InputError:
        return refusal(self.at(row.line), fault, way_out)

    def shown(self, row: Row) -> str:
        return quoted((self.separator or ", ").join(row.cells))

    def title(self, names: list[str], column: int) -> str:
        name = Row(0, names).cell(column)
        return quoted(name) if name else f"column {self.reference(column)}"

    def reference(self, column: int) -> str | int:
        """Name a column by its number, or by its letters where a sheet would count otherwise."""
        return letters_of(self.margin + column) if self.margin else column + 1

    def skipped(self, first_line: int, rows: int) -> tuple[str, ...]:
        """Return the fact that some rows are neither data nor a header. Titles have few numbers."""
        above = (row.cells for row in self.sample if row.line < first_line)
        if sum(bool(cells[2:]) and any(map(is_value, cells)) for cells in above) > 3:
            warn(self.at(first_line), "the table above this one is skipped; give each its own file")
        return (f"{rows:,} row{'s' * (rows > 1)} skipped",) if rows > 0 else ()

    def column_names(self, header: Row) -> list[str]:
        """Return a header's names, each above its own column."""
        return header.cells

    def body(self, first_line: int, width: int, labels: Set[int], numbers: Set[int]) -> Body:
        """Return these columns from a line on. The `labels` always come as texts."""
        lines: list[int] = []
        overlong = 0
        found: dict[int, tuple[list[int], dict[str, int]]] = {c: ([], {}) for c in labels | numbers}
        for row in self:
            if row.line >= first_line and not row.is_no_edge:
                lines.append(row.line)
                overlong = overlong or row.line * (len(row.cells) > width)
                for column, (codes, code_of) in found.items():
                    codes.append(code_of.setdefault(row.cell(column), len(code_of)))
        columns = {c: Column(np.array(codes, np.int32), [*of]) for c, (codes, of) in found.items()}
        return Body(lines, dict(columns), overlong)


class View(Table):
    """Some rows of a table, or its rows in another form."""

    def __init__(self, table: Table, rows: Values) -> None:
        super().__init__(table.place, rows, table.margin)
        self.separator, self._table = table.separator, table

    def __iter__(self) -> Iterator[Row]:
        return iter(self._values())

    def at(self, line: int) -> str:
        return self._table.at(line)


class Part(NamedTuple):
    """What a format finds in a file, and what the file says about it. Several are periods."""

    place: str
    content: Table | Contents
    facts: Sequence[str] = ()
    period: str = ""
    name: str = ""  # by which `columns` may choose it as the cost
    names: Sequence[Sequence[object]] = ()  # lists beside it, of which one may name the cities


def letters_of(column: int) -> str:
    """Name a sheet's columns, of which 0 is A."""
    return letters_of(column // 26 - 1) + chr(65 + column % 26) if column >= 0 else ""


def as_cell(value: object) -> str:
    """Write a typed value so that it is read back exactly."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text
    return "" if value is None else str(value).replace("\n", " ").strip()
