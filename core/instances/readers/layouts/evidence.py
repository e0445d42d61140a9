"""How well a table fits a layout."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents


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
    read: Callable[[], Contents] | InputError
    description: str = ""
