"""A tour whose travel times depend on the clock. It costs the time from city 0 until it is back."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from antjam.core.costs.clock import Clock, drive_round
from antjam.core.costs.costs import Costs
from antjam.core.problems.problem import Walk
from antjam.core.problems.tour import PlainTour


class TimedTour(PlainTour):
    """A landscape's matrix only guides its search. Its cost has the service; its legs do not."""

    name = "timed"
    noun = "travel times by the clock"
    clock: Clock

    def __init__(self, clock: Clock, digest: str = "") -> None:
        self.clock, self._digest = clock, digest

    @property
    def digest(self) -> str:
        return self._digest

    def legs(self, costs: Costs, walk: Walk) -> NDArray[np.float64]:
        drive_round(self.clock, walk, legs := np.empty(len(walk)))
        return legs

    def cost(self, costs: Costs, walk: Walk) -> float:
        return drive_round(self.clock, walk, None)

    def reordered(self, cities: NDArray[np.int64]) -> Self:
        return type(self)(self.clock.reordered(cities))

    def walk_of(self, row: NDArray[Any]) -> Walk:
        return np.roll(row, -self.start_of(row)).astype(np.uint32)
