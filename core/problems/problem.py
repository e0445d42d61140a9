"""The protocol of problems."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from antjam.core.costs.costs import Costs
from antjam.core.costs.tree import Tree

Walk = NDArray[np.uint32]


class Problem(ABC):
    """A solution is always a closed walk: an array of cities, of which the last leads to the first.

    So trails, shared edges and maps mean the same for all problems, and only this class differs.
    """

    name: ClassVar[str]

    @abstractmethod
    def fault_of(self, walk: NDArray[Any], size: int) -> str | None:
        """Say why an array is no solution for so many cities, if it is none."""

    @abstractmethod
    def legs(self, costs: Costs, walk: Walk, /) -> NDArray[np.float64]:
        """Return the cost from each city of a solution to the next."""

    @abstractmethod
    def cost(self, costs: Costs, walk: Walk, /) -> float:
        """Return the total of the legs."""

    @abstractmethod
    def mend(self, walks: Walk, new: NDArray[np.int64], costs: Costs, tree: Tree, /) -> None:
        """Move the `new` cities of each row to where they cost least. The rest keep their order."""

    @abstractmethod
    def start_of(self, walk: NDArray[Any]) -> int:
        """Return the position from which a solution is shown."""

    @abstractmethod
    def routes(self, walk: NDArray[Any]) -> list[NDArray[Any]]:
        """Part a solution into what each vehicle drives. A route ends in its first city again."""

    @abstractmethod
    def starts(self, stored: NDArray[Any], count: int) -> NDArray[np.int64]:
        """Return where each of so many solutions begins that are stored one after another."""
