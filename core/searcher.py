"""An algorithm in a run: every call to it is timed, and all that it reports is checked."""

import copy
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.algorithms import Algorithm
from antjam.core.algorithms.algorithm import CALLING, Gauges, has_population, require_able
from antjam.core.compiling.jit import kernel
from antjam.core.detectors import Detectors
from antjam.core.draws import key_of
from antjam.core.environments import Landscape
from antjam.core.environments.landscape import NOBODY
from antjam.core.errors import ProtocolError
from antjam.core.problems.problem import Walk
from antjam.core.recorder import Recorder
from antjam.core.stopwatch import Result, Stopwatch
from antjam.core.tours.operations import common_edges

TOLERANCE = 1e-9  # of a claimed cost
_NO_TRACE = np.empty(0)
_UNTOLD = (
    ". With detectors, change is not called for a change that they miss, so take the costs from "
    "self.costs, and keep the best tour in the colony"
)


class Found(NamedTuple):
    """A tour as an algorithm gave it, and the cost that it claimed."""

    cost: float
    tour: ArrayLike


class Offer(NamedTuple):
    milliseconds: float
    cost: float
    tour: Walk


class Searcher:
    """Works on a copy of the algorithm. `best` is its best find since the last change.

    `limits` says by unit at which count the period ends; `clock` gives the seconds for that.
    `offers` has the ever cheaper tours that were handed in since the change.
    With a `recorder`, calls must be for one iteration at a time.
    """

    _given: Landscape

    def __init__(
        self,
        algorithm: Algorithm,
        seed: int,
        stopwatch: Stopwatch,
        recorder: Recorder | None = None,
    ) -> None:
        self._unstarted, self.stopwatch, self.recorder = algorithm._for_a_run(), stopwatch, recorder
        self.algorithm, self._seed = copy.deepcopy(self._unstarted), seed
        count = self.algorithm._detector_count()
        self.detectors = None if count is None else Detectors(count)
        self.clock: Callable[[], float] = stopwatch.read
        self.limits, self.offers = dict[str, float](), list[Offer]()
        self.iterations, self.evaluations_beside = 0, 0.0  # of detectors, and before a restart
        self.best, self.moved = Found(math.inf, ()), set[str]()
        self._missed, self._has_noticed = NOBODY, False
        self._trace, self._written = _NO_TRACE, 0  # of the call in progress

    def set_pace(self, *, metered: bool, hurried: bool = False) -> None:
        for algorithm in (self._unstarted, self.algorithm):
            algorithm._is_metered, algorithm._is_hurried = metered, hurried

    def meet(self, period: int, landscape: Landscape, *, anew: bool = False) -> None:
        """Give the algorithm a period's costs. If it starts `anew`, they may have another size."""
        if len(self._missed):
            landscape = landscape.with_replaced(np.union1d(self._missed, landscape.replaced))
        is_aware = anew or period == 0 or self._notices(landscape)
        self._landscape, self._missed, self.offers = landscape, NOBODY, []
        self.best = Found(math.inf, ())
        self.place = f"algorithm {self.algorithm.name}, period {period}"
        if not is_aware:
            # In place, since a plug-in may have kept the landscape that it was given.
            self._given.__dict__ = vars(landscape.with_replaced(NOBODY))
            self._call(self.algorithm._overlook, self._given)
            return
        self._given = given = copy.copy(landscape) if self.detectors else landscape
        if period == 0:
            require_able(self.algorithm, landscape.problem.name)
            self._start(given, self._seed)
        elif anew or self.algorithm._restarts():
            self.evaluations_beside += self.algorithm.evaluations_used
            self.algorithm = copy.deepcopy(self._unstarted)
            self._start(given, key_of("restart", self._seed, period) % 2**63)
        else:
            self._call(self.algorithm.change, given)

    def miss(self, landscape: Landscape) -> None:
        """Let a period pass while the algorithm is busy. It hears of new cities later."""
        if len(landscape.replaced):
            self._missed = np.union1d(self._missed, landscape.replaced)

    def search(self, iterations: int) -> NDArray[np.float64]:
        """Return the best cost since the change after each of so many iterations."""
        if self.detectors and self.detectors.count:
            self.stopwatch.time(self.detectors.pay, self._landscape, iterations)
            self.evaluations_beside += self.detectors.count * iterations
        trace = np.empty(iterations)
        trace.fill(np.nan)
        self._trace, self._written = trace, 0
        tour = self._call(self.algorithm.search, trace)
        if (at := _first_rise(trace)) >= 0:
            raise ProtocolError(
                f"{self.place}: trace[{at}] is {trace[at]}; search must write each iteration's "
                "best cost since the last change, which is finite and never rises"
            )
        self.iterations, self._trace, self._written = self.iterations + iterations, _NO_TRACE, 0
        self.moved |= self.algorithm._moved_parameters
        if self.recorder:
            self.recorder.note(self.algorithm, self.gauges(), self.place)
            self._has_noticed = False
        # An algorithm that expects one call a period may forget its best between two.
        if trace.item(0) > self.best.cost:
            np.minimum(trace, self.best.cost, out=trace)
        if self.offers and self.offers[-1].cost < trace.item(-1):
            _, trace[-1], tour = self.offers[-1]
        if (cost := trace.item(-1)) < self.best.cost:
            self.best = Found(cost, copy.copy(tour))
        return trace

    def left(self, unit: str) -> float:
        spent = {
            "iterations": self._iterations_so_far,
            "evaluations": lambda: self.algorithm.evaluations_used + self.evaluations_beside,
            "milliseconds": lambda: 1000 * self.clock(),
        }
        if unit not in spent:
            raise ProtocolError(
                f"{self.place}: budget_left got {unit!r}; give one of {', '.join(spent)}"
            )
        return max(self.limits[unit] - spent[unit](), 0.0) if unit in self.limits else 0.0

    def offer(self, tour: ArrayLike) -> None:
        now = 1000 * self.clock()
        with self.stopwatch.paused():
            walk = self.valid(tour, ", offer")
            cost = self._landscape.problem.cost(self._landscape.costs, walk)
            if not self.offers or cost < self.offers[-1].cost:
                self.offers.append(Offer(now, cost, walk))

    def gauges(self) -> Gauges:
        """Return the built-in series that the algorithm has."""
        gauges = self.algorithm._gauges()
        if has_population(type(self.algorithm)):
            gauges["diversity"] = self._spread
        if self.detectors:
            gauges["detections"] = lambda: self._has_noticed
        return gauges

    def verified(self, found: Found) -> Walk:
        """Return a solution if it is valid and has the cost that was claimed."""
        walk = self.valid(found.tour)
        true_cost = self._landscape.problem.cost(self._landscape.costs, walk)
        if not math.isclose(found.cost, true_cost, rel_tol=TOLERANCE):
            raise ProtocolError(
                f"{self.place}: false cost: the trace ends at {found.cost}, but the tour that "
                f"search returned costs {true_cost}; cost tours in float64, and anew after a change"
                + (_UNTOLD if self.detectors else "")
            )
        return walk

    def valid(self, tour: ArrayLike | None, of: str = "") -> Walk:
        """Return a copy of a solution for kernels, if the problem takes it."""
        walk, problem = np.asarray(tour), self._landscape.problem
        if fault := "it is None" if tour is None else problem.fault_of(walk, self._landscape.size):
            raise ProtocolError(f"{self.place}{of}: invalid tour: {fault}")
        return problem.walk_of(walk)

    def _start(self, landscape: Landscape, seed: int) -> None:
        self._call(self.algorithm.start, landscape, seed)
        self.algorithm._settle()

    def _call(self, method: Callable[..., Result], *arguments: object) -> Result:
        outer, CALLING.host = CALLING.host, self
        try:
            return self.stopwatch.time(method, *arguments)
        finally:
            CALLING.host = outer

    def _iterations_so_far(self) -> int:
        while self._written < len(self._trace) and not math.isnan(self._trace[self._written]):
            self._written += 1
        return self.iterations + self._written

    def _notices(self, landscape: Landscape) -> bool:
        if not self.detectors:
            return True
        ants = np.asarray(self.algorithm.population())
        self._has_noticed = self.detectors.notice(ants, self._landscape, landscape)
        return self._has_noticed

    def _spread(self) -> float:
        size, symmetric = self._landscape.size, self._landscape.symmetric
        walks = [
            self.valid(row, ", population")
            for row in cast(Iterable[ArrayLike], self.algorithm.population())
        ]
        tours = np.array(list(map(self._landscape.problem.row_of, walks)))
        lengths = np.array(list(map(len, walks)))
        # With vehicles, two solutions may differ in their number of edges.
        shared = [
            common_edges(tours[:ant], tours[ant], symmetric)
            * (2 * size / (lengths[:ant] + lengths[ant]))
            for ant in range(1, len(tours))
        ]
        return 1 - np.concatenate(shared).mean() / size if shared else 0.0


@kernel
def _first_rise(trace: NDArray[np.float64]) -> int:
    for at in range(len(trace)):
        if not np.isfinite(trace[at]) or (at > 0 and trace[at] > trace[at - 1]):
            return at
    return -1
