"""A table of plain text, which each format escapes and lays out in its own way."""

from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple, Self

_GAP = 2  # characters between columns


class Entry(NamedTuple):
    text: str = ""
    strong: bool = False
    marks: str = ""  # keys of the table's notes
    hint: str = ""  # the page shows it under the pointer
    tone: str = ""  # the page's class for it


class Column(NamedTuple):
    group: str
    heading: str


class Row(NamedTuple):
    block: str
    label: str
    entries: list[Entry]


@dataclass(frozen=True)
class Table:
    """Neighbouring columns of one group share a heading, and so do rows of one block."""

    name: str
    title: str
    caption: str
    corner: str
    columns: list[Column]
    rows: list[Row]
    notes: dict[str, str] = field(default_factory=dict)
    centred: bool = False  # for signs and names; numbers align at the right

    @property
    def size(self) -> int:
        return sum(bool(entry.text) for row in self.rows for entry in row.entries)

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each group with its number of columns; none if no column has a group."""
        names = [column.group for column in self.columns]
        return [(name, len(list(run))) for name, run in groupby(names)] if any(names) else []

    @property
    def blocks(self) -> list[tuple[str, list[Row]]]:
        return [(name, list(rows)) for name, rows in groupby(self.rows, lambda row: row.block)]

    def panels(self, width: int) -> list[Self]:
        """Split into tables of at most `width` characters, between groups where possible."""
        labels = [self.corner, *(text for row in self.rows for text in (row.block, row.label))]
        room = width - min(max(map(len, labels)), width // 2)
        widths = [self._width(at) for at in range(len(self.columns))]
        starts, used, at = [0], 0, 0
        for name, size in self.groups or [("", len(widths))]:
            own = widths[at : at + size]
            own[0] += max(0, len(name) + _GAP - sum(own))
            for offset, needed in enumerate(own):
                if used and used + (needed if offset else sum(own)) > room:
                    starts.append(at + offset)
                    used = 0
                used += needed
            at += size
        parts = [self._part(slice(*ends)) for ends in zip(starts, [*starts[1:], at], strict=True)]
        return [part for part in parts if part.rows]

    def _width(self, at: int) -> int:
        lengths = (len(row.entries[at].text + row.entries[at].marks) for row in self.rows)
        return max([len(self.columns[at].heading), *lengths]) + _GAP

    def _part(self, columns: slice) -> Self:
        rows = [row._replace(entries=row.entries[columns]) for row in self.rows]
        rows = [row for row in rows if any(entry.text for entry in row.entries)]
        return replace(self, columns=self.columns[columns], rows=rows)
