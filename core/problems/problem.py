"""The protocol of problems."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from antjam.core.costs.clock import Clock
from antjam.core.costs.costs import Costs, leg_costs, tour_cost
from antjam.core.costs.neighbours import Neighbours
from antjam.core.instances.fleet import Fleet

Walk = NDArray[np.uint32]
Value = TypeVar("Value")


class Period(Protocol):
    """What a problem needs of a landscape."""

    costs: Costs
    replaced: NDArray[np.int64]

    def neighbours(self, count: int) -> Neighbours: ...

    def prepared(self, prepare: Callable[..., Value]) -> Value: ...


class Problem(ABC):
    """A solution is always a closed walk: an array of cities, of which the last leads to the first.

    So trails, shared edges and maps mean the same for all problems, and only this class differs.
    Kernels keep solutions in rows of one `width`. Behind its end, a row repeats its first city.
    """

    name: ClassVar[str]
    noun: ClassVar[str]  # for messages
    depots: ClassVar[int] = 0  # so many cities come first, and no change moves them
    # Kernels are compiled for the types of these two.
    fleet: Fleet | None = None
    clock: Clock | None = None

    @property
    def digest(self) -> str:
        """A hash of what it adds to the costs."""
        return ""

    @abstractmethod
    def fault_of(self, walk: NDArray[Any], size: int) -> str | None:
        """Say why an array is no solution for so many cities, if it is none."""

    def legs(self, costs: Costs, walk: Walk) -> NDArray[np.float64]:
        """Return the cost from each city of a solution to the next."""
        return leg_costs(costs, walk)

    def cost(self, costs: Costs, walk: Walk) -> float:
        """Return the total of the legs."""
        return tour_cost(costs, walk)

    def demands(self, walk: Walk) -> NDArray[np.float64] | None:
        """Return what is delivered at each step, if anything is."""
        return None

    def reordered(self, cities: NDArray[np.int64]) -> Self:
        """Return the problem in which city i is what `cities[i]` was."""
        return self

    @abstractmethod
    def width(self, size: int) -> int:
        """Return the length of a row that holds any solution."""

    @abstractmethod
    def row_of(self, cities: NDArray[np.integer]) -> Walk:
        """Return the row of a solution that visits all cities in this order.

        A vehicle goes back where the depot is listed, and where the next customer does not fit.
        """

    @abstractmethod
    def walk_of(self, row: NDArray[np.integer]) -> Walk:
        """Return a copy of a solution in its shortest form."""

    def kept(self, walk: Walk) -> Walk:
        """Return what is driven of an earlier period's solution until a new one is found."""
        return self.walk_of(self.row_of(walk))

    @abstractmethod
    def renumbered(self, rows: NDArray[np.integer], now: NDArray[np.int64], size: int) -> Walk:
        """Give each row's cities the numbers `now`, and put the new ones last, for `mend`."""

    @abstractmethod
    def mend(self, rows: Walk, period: Period) -> int:
        """Make an earlier period's solutions fit this one, and return how many needed that.

        The `replaced` cities go to where they cost little. The rest keep their order.
        """

    @staticmethod
    @abstractmethod
    def start_of(walk: NDArray[Any]) -> int:
        """Return the position from which a solution is shown."""

    @staticmethod
    @abstractmethod
    def starts(stored: NDArray[Any], count: int) -> NDArray[np.int64]:
        """Return where each of so many solutions begins that are stored one after another."""


def steps_of(walk: NDArray[Any]) -> list[NDArray[np.int64]]:
    """Part a solution's positions by vehicle."""
    return np.split(np.arange(len(walk)), np.flatnonzero(walk == walk[0])[1:])


def routes_of(walk: NDArray[Any]) -> list[NDArray[Any]]:
    """Part a solution into what each vehicle drives. A route ends in its first city again."""
    return [walk[np.append(steps, 0)] for steps in steps_of(walk)]
