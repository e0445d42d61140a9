"""An algorithm in a run: every call to it is timed, and all that it reports is checked."""

import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.algorithms import Algorithm
from antjam.core.colony.parts.tours import Tour, common_edges
from antjam.core.draws import key_of
from antjam.core.environments import Landscape
from antjam.core.environments.landscape import NOBODY
from antjam.core.stopwatch import Stopwatch
from antjam.core.verify import as_tour, require_falling, verified


class Found(NamedTuple):
    """A tour as an algorithm gave it, and the cost that it claimed."""

    cost: float
    tour: ArrayLike


class Searcher:
    """`best` is the best find since the last change.

    With `diversity`, `spreads` gets each iteration's, and so calls must be for one at a time.
    """

    def __init__(
        self, algorithm: Algorithm, seed: int, stopwatch: Stopwatch, *, diversity: bool
    ) -> None:
        self.algorithm, self.stopwatch = copy.deepcopy(algorithm), stopwatch
        self._unstarted, self.evaluations_forgotten = algorithm, 0.0
        self.diversity, self.spreads = diversity, list[float]()
        self.best = Found(math.inf, ())
        self._seed, self._missed, self.moved = seed, NOBODY, set[str]()

    def meet(self, period: int, landscape: Landscape) -> None:
        if len(self._missed):
            landscape = landscape.with_replaced(np.union1d(self._missed, landscape.replaced))
        self._landscape, self._missed, self.best = landscape, NOBODY, Found(math.inf, ())
        self.place = f"algorithm {self.algorithm.name}, period {period}"
        if period == 0:
            self.stopwatch.time(self.algorithm.start, landscape, self._seed)
        elif self.algorithm._restarts():
            self.evaluations_forgotten += self.algorithm.evaluations_used
            self.algorithm = copy.deepcopy(self._unstarted)
            seed = key_of("restart", self._seed, period) % 2**63
            self.stopwatch.time(self.algorithm.start, landscape, seed)
        else:
            self.stopwatch.time(self.algorithm.change, landscape)

    def miss(self, landscape: Landscape) -> None:
        """Let a period pass while the algorithm is busy. It hears of new cities later."""
        if len(landscape.replaced):
            self._missed = np.union1d(self._missed, landscape.replaced)

    def search(self, iterations: int) -> NDArray[np.float64]:
        """Return the best cost since the change after each of so many iterations."""
        trace = np.empty(iterations)
        trace.fill(np.nan)
        tour = self.stopwatch.time(self.algorithm.search, trace)
        require_falling(trace, self.place)
        self.moved |= self.algorithm._moved_parameters
        if self.diversity:
            self.spreads.append(self._spread())
        # An algorithm that expects one call a period may forget its best between two.
        if trace.item(0) > self.best.cost:
            np.minimum(trace, self.best.cost, out=trace)
        if (cost := trace.item(-1)) < self.best.cost:
            self.best = Found(
                cost, tour.copy() if isinstance(tour, np.ndarray) else copy.copy(tour)
            )
        return trace

    def verified(self, found: Found) -> Tour:
        return verified(found.tour, found.cost, self._landscape, self.place)

    def tour_of(self, found: Found) -> Tour:
        return as_tour(found.tour, self._landscape.size, self.place)

    def _spread(self) -> float:
        size, symmetric = self._landscape.size, self._landscape.symmetric
        rows = np.asarray(self.algorithm.population())
        tours = np.array([as_tour(row, size, f"{self.place}, population") for row in rows])
        shared = [common_edges(tours[:ant], tours[ant], symmetric) for ant in range(1, len(tours))]
        return 1 - np.concatenate(shared).mean() / size if shared else 0.0
