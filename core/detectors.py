"""Changes that are not announced: an algorithm reacts only if a tour of its own shows one."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.compiling.jit import part
from antjam.core.costs.costs import Costs, tour_cost
from antjam.core.environments import Landscape


class Detectors:
    """The last iteration's best ants, which are costed anew in each iteration.

    Only the first iteration after a change can see a difference. So that one decides, and the
    others only pay. A period whose costs are those of the last is no change, and is not counted.
    """

    def __init__(self, count: int) -> None:
        self.count, self._noticed, self._missed = count, 0, 0
        self._tours = np.empty((0, 0), np.uint32)

    @property
    def missed_share(self) -> float | None:
        changes = self._noticed + self._missed
        return self._missed / changes if changes else None

    def notice(self, ants: ArrayLike, old: Landscape, new: Landscape) -> bool:
        tours = np.asarray(ants)
        before = np.array([old.tour_cost(tour) for tour in tours] if self.count else [])
        best = before.argsort(kind="stable")[: self.count]
        self._tours = np.ascontiguousarray(tours[best], np.uint32)
        is_noticed = any(new.tour_cost(tours[ant]) != before[ant] for ant in best)
        self._noticed += is_noticed
        self._missed += not is_noticed and old.digest != new.digest
        return is_noticed

    def pay(self, landscape: Landscape, iterations: int) -> None:
        """Do the work of so many iterations, so that it shows in the CPU time."""
        if self._tours.shape != (self.count, landscape.problem.width(landscape.size)):
            row = landscape.problem.row_of(np.arange(landscape.size))
            self._tours = np.tile(row, (self.count, 1))
        _cost_again(landscape.costs, self._tours, iterations)


@part
def _cost_again(costs: Costs, tours: NDArray[np.uint32], times: int) -> float:
    total = 0.0
    for turn in range(times * len(tours)):
        total += tour_cost(costs, tours[turn % len(tours)])
    return total
