"""How well a table fits a layout."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from antjam.core.errors import InputError
from antjam.core.instances.limits import warn
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.notation import is_value
from antjam.core.instances.readers.table import Table


class Evidence(IntEnum):
    NONE = 0
    POSSIBLE = 1  # it has numbers where this layout needs them
    SHAPE = 2  # as a small table may have by chance
    PATTERN = 3  # a square with an empty diagonal, a triangle, most pairs of cities
    NAMES = 4  # its header says so
    BOTH = 5  # its names and its pattern agree


class Fit(NamedTuple):
    """`read` is an error, or raises one, if the layout does not account for the whole table."""

    evidence: Evidence
    read: Callable[[], Problem] | InputError
    description: str = ""


def skipped(table: Table, first_line: int, rows: int) -> tuple[str, ...]:
    """Return the fact that some rows are neither data nor its header. Titles have few numbers."""
    above = (row.cells for row in table.sample if row.line < first_line)
    if sum(bool(cells[2:]) and any(map(is_value, cells)) for cells in above) > 3:
        warn(table.at(first_line), "the table above this one is skipped; give each its own file")
    return (f"{rows:,} row{'s' * (rows > 1)} skipped",) if rows > 0 else ()
