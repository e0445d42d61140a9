"""An algorithm in a run: every call to it is timed, and all that it reports is checked."""

import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.algorithms import Algorithm
from antjam.core.compiling.jit import kernel
from antjam.core.draws import key_of
from antjam.core.environments import Landscape
from antjam.core.environments.landscape import NOBODY
from antjam.core.errors import ProtocolError
from antjam.core.problems.problem import Walk
from antjam.core.stopwatch import Stopwatch
from antjam.core.tours.operations import common_edges

TOLERANCE = 1e-9  # of a claimed cost


class Found(NamedTuple):
    """A tour as an algorithm gave it, and the cost that it claimed."""

    cost: float
    tour: ArrayLike


class Searcher:
    """Works on a copy of the algorithm. `best` is its best find since the last change.

    With `diversity`, `spreads` gets each iteration's, and so calls must be for one at a time.
    """

    def __init__(
        self, algorithm: Algorithm, seed: int, stopwatch: Stopwatch, *, diversity: bool = False
    ) -> None:
        self._unstarted, self.stopwatch = algorithm._for_a_run(), stopwatch
        self.algorithm, self.evaluations_forgotten = copy.deepcopy(self._unstarted), 0.0
        self.diversity, self.spreads = diversity, list[float]()
        self.best = Found(math.inf, ())
        self._seed, self._missed, self.moved = seed, NOBODY, set[str]()

    def meet(self, period: int, landscape: Landscape, *, anew: bool = False) -> None:
        """Give the algorithm a period's costs. If it starts `anew`, they may have another size."""
        if len(self._missed):
            landscape = landscape.with_replaced(np.union1d(self._missed, landscape.replaced))
        self._landscape, self._missed, self.best = landscape, NOBODY, Found(math.inf, ())
        self.place = f"algorithm {self.algorithm.name}, period {period}"
        if period == 0:
            self.stopwatch.time(self.algorithm.start, landscape, self._seed)
        elif anew or self.algorithm._restarts():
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
        if (at := _first_rise(trace)) >= 0:
            raise ProtocolError(
                f"{self.place}: trace[{at}] is {trace[at]}; search must write each iteration's "
                "best cost since the last change, which is finite and never rises"
            )
        self.moved |= self.algorithm._moved_parameters
        if self.diversity:
            self.spreads.append(self._spread())
        # An algorithm that expects one call a period may forget its best between two.
        if trace.item(0) > self.best.cost:
            np.minimum(trace, self.best.cost, out=trace)
        if (cost := trace.item(-1)) < self.best.cost:
            self.best = Found(cost, copy.copy(tour))
        return trace

    def verified(self, found: Found) -> Walk:
        """Return a solution if it is valid and has the cost that was claimed."""
        walk = self.valid(found.tour)
        true_cost = self._landscape.problem.cost(self._landscape.costs, walk)
        if not math.isclose(found.cost, true_cost, rel_tol=TOLERANCE):
            raise ProtocolError(
                f"{self.place}: false cost: the trace ends at {found.cost}, but the tour that "
                f"search returned costs {true_cost}; cost tours in float64, and anew after a change"
            )
        return walk

    def valid(self, tour: ArrayLike | None, of: str = "") -> Walk:
        """Return a copy of a solution for kernels, if the problem takes it."""
        walk, problem = np.asarray(tour), self._landscape.problem
        if fault := "it is None" if tour is None else problem.fault_of(walk, self._landscape.size):
            raise ProtocolError(f"{self.place}{of}: invalid tour: {fault}")
        return walk.astype(np.uint32)

    def _spread(self) -> float:
        size, symmetric = self._landscape.size, self._landscape.symmetric
        rows = np.asarray(self.algorithm.population())
        tours = np.array([self.valid(row, ", population") for row in rows])
        shared = [common_edges(tours[:ant], tours[ant], symmetric) for ant in range(1, len(tours))]
        return 1 - np.concatenate(shared).mean() / size if shared else 0.0


@kernel
def _first_rise(trace: NDArray[np.float64]) -> int:
    for at in range(len(trace)):
        if not np.isfinite(trace[at]) or (at > 0 and trace[at] > trace[at - 1]):
            return at
    return -1
