"""What `memetic` does once its ants have given a start: each problem has a search of its own."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.parts.ants import evaluate, offer
from antjam.core.colony.step.colony import Colony
from antjam.core.compiling.jit import inlined, part
from antjam.core.compiling.records import Record, record
from antjam.core.costs.costs import Costs
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import from_matrix
from antjam.core.search import annealing, breeding, phases, timed_annealing
from antjam.core.search.annealing import Annealing
from antjam.core.search.crossover import Mates, new_mates, tour_of
from antjam.core.search.guide import Guide, guide_of
from antjam.core.search.phases import Progress
from antjam.core.search.ruin import Atlas, atlas_of
from antjam.core.search.timed_exact import best_way, new_ways, reach
from antjam.core.search.timed_moves import TimedSearch, new_timed_search
from antjam.core.tours.operations import ROUNDING, Tour


class Pace(NamedTuple):
    """Where effort is metered, iterations are short, so that finds count early."""

    is_metered: bool
    is_hurried: bool


class Improver(ABC):
    """`our` are the algorithm's parameters, of which it `reads` some. `state.cost` is the best
    cost when it last saw it: at infinity, it begins anew."""

    reads: ClassVar[tuple[str, ...]]
    state: Record
    _prepared: Any

    @abstractmethod
    def __init__(self, landscape: Landscape, our: Any) -> None: ...

    def meet(self, landscape: Landscape) -> None:
        """Take new costs. They are prepared only when it is to search."""
        self.landscape, self._prepared = landscape, None

    @abstractmethod
    def improve(
        self, colony: Colony, our: Any, params: Record, pace: Pace, trace: NDArray[np.float64]
    ) -> None: ...


class TourImprover(Improver):
    """A descent, then kicks, and breeding once those fail."""

    reads = ("neighbours", "depth", "kicks", "kicks_per_gain", "bridges", "kick_reach", "mates")

    def __init__(self, landscape: Landscape, our: Any) -> None:
        self.progress = phases.new_progress(landscape.size, our.depth, our.bridges, our.mates > 1)
        self.state, self.mates = self.progress.state, new_mates(our.mates, landscape.size)

    def improve(
        self, colony: Colony, our: Any, params: Record, pace: Pace, trace: NDArray[np.float64]
    ) -> None:
        landscape = self.landscape
        guide = self._prepared or landscape.prepared(guide_of, our.neighbours, our.candidates)
        steps = 4 + landscape.size // 100 if pace.is_metered else 5 * landscape.size
        steps = 2 if pace.is_hurried else steps
        self._prepared, progress, state = guide, self.progress, self.state
        while len(trace):  # two kernels, so that a search that never breeds compiles less
            if state.bred < 0 or colony.state.best_cost < state.cost:
                done = _kick(progress, colony, guide, params, steps, trace)
            else:
                done = _breed(progress, self.mates, colony, guide, params, steps, trace)
            trace = trace[done:]


class RouteImprover(Improver):
    """Ruin and recreate, under simulated annealing."""

    reads = ("ruins", "removals", "heat")

    def __init__(self, landscape: Landscape, our: Any) -> None:
        assert landscape.problem.fleet
        self.annealing = annealing.new_annealing(landscape.problem.fleet, our.removals, our.heat)
        self.state = self.annealing.state

    def meet(self, landscape: Landscape) -> None:
        super().meet(landscape)
        assert landscape.problem.fleet
        routes = self.annealing.routes._replace(fleet=landscape.problem.fleet)
        self.annealing, self.state.left = self.annealing._replace(routes=routes), 0

    def improve(
        self, colony: Colony, our: Any, params: Record, pace: Pace, trace: NDArray[np.float64]
    ) -> None:
        atlas = self._prepared = self._prepared or self.landscape.prepared(atlas_of)
        size = self.landscape.size
        steps = 10 + size // 10 if pace.is_metered else max(1, round(our.ruins * size))
        _anneal(self.annealing, colony, atlas, 200 if pace.is_hurried else steps, trace)


class TimedImprover(Improver):
    """First the search for plain tours, on the usual times made symmetric, for as long as its kicks
    pay. That is far quicker to give a long tour its shape. Then annealing on the true cost, and
    beside it, for a few cities, a dynamic program that ends at the optimum."""

    reads = (*TourImprover.reads[:-1], "ruins", "heat")

    def __init__(self, landscape: Landscape, our: Any) -> None:
        self._plain = TourImprover(landscape, our)
        self.state = timed_annealing.new_schedule(our.heat)
        self._found, self._ways = np.zeros(landscape.size, np.uint32), new_ways(landscape.size)
        self._shadow: Colony | None = None

    def improve(
        self, colony: Colony, our: Any, params: Record, pace: Pace, trace: NDArray[np.float64]
    ) -> None:
        landscape, clock = self.landscape, self.landscape.problem.clock
        assert clock
        if not self._prepared:
            self._prepared = new_timed_search(landscape, clock, True, timed_annealing.NEIGHBOURS)
            self.state.left = self.state.sets = 0
            self._begin_plain(colony)
        while self._shadow and len(trace):
            self._go_on_plain(colony, self._shadow, our, params, pace)
            trace[0], trace = colony.state.best_cost, trace[1:]
        size = landscape.size
        steps = 100 + 10 * size if pace.is_metered else round(200 * our.ruins * size) + 1
        steps = 5000 if pace.is_hurried else steps
        _anneal_timed(self._prepared, self.state, self._ways, colony, self._found, steps, trace)

    def _begin_plain(self, colony: Colony) -> None:
        """It works for a shadow of the colony, whose costs are not the true ones."""
        usual = self.landscape.matrix()
        self._plain.meet(even := Landscape(Costs(from_matrix((usual + usual.T) / 2), True)))
        self._plain.state.cost = np.inf
        state = record(**{name: colony.state[name] for name in colony.state.dtype.names})
        self._shadow = colony._replace(best=colony.best.copy(), state=state)
        state.best_cost, state.evaluations = even.tour_cost(colony.best), 1

    def _go_on_plain(
        self, colony: Colony, shadow: Colony, our: Any, params: Record, pace: Pace
    ) -> None:
        before = shadow.state.best_cost
        self._plain.improve(shadow, our, params, pace, np.empty(1))
        for tour in (shadow.best, shadow.best[::-1]) if shadow.state.best_cost < before else ():
            shadow.state.evaluations += 1
            if (cost := self.landscape.tour_cost(tour)) < colony.state.best_cost * (1 - ROUNDING):
                colony.best[:], colony.state.best_cost = tour, cost
        colony.state.evaluations += shadow.state.evaluations
        shadow.state.evaluations, own = 0, self._plain.state
        is_spent = own.earned < 1 + params.kicks * own.bridges or own.failed > len(colony.best)
        if is_spent and not own.descents:
            self._shadow = None


IMPROVERS: dict[str, type[Improver]] = {
    "tour": TourImprover,
    "vehicles": RouteImprover,
    "timed": TimedImprover,
}


@part
def _anneal_timed(
    search: TimedSearch,
    own: Record,
    ways: NDArray[np.void],
    colony: Colony,
    found: Tour,
    steps: int,
    trace: NDArray[np.float64],
) -> None:
    state = colony.state
    for iteration in range(len(trace)):
        if timed_annealing.anneal(
            search, own, colony.random, colony.best, state.best_cost, found, steps
        ):
            offer(colony, found, own.cost)
        enough = search.state.looked_up + 3 * steps
        while own.sets < len(ways) and search.state.looked_up < enough:
            search.state.looked_up += reach(search.clock, ways, own.sets)
            own.sets += 1
            if own.sets == len(ways):
                offer(colony, found, best_way(ways, found))
        trace[iteration] = state.best_cost
        state.evaluations += search.state.looked_up / len(found)
        search.state.looked_up = 0


@part
def _anneal(
    own: Annealing, colony: Colony, atlas: Atlas, steps: int, trace: NDArray[np.float64]
) -> None:
    state, counts = colony.state, own.routes.state
    if own.state.cost == np.inf:
        state.evaluations += atlas.near.shape[1]
        offer(colony, atlas.start, evaluate(colony, atlas.costs, atlas.start))
    for iteration in range(len(trace)):
        if annealing.anneal(own, atlas, colony.random, colony.best, state.best_cost, steps):
            offer(colony, own.found, evaluate(colony, atlas.costs, own.found))
        trace[iteration] = state.best_cost
        state.evaluations += counts.looked_up / len(atlas.near)
        counts.looked_up = 0


@part
def _kick(
    progress: Progress,
    colony: Colony,
    guide: Guide,
    params: Record,
    steps: int,
    trace: NDArray[np.float64],
) -> int:
    """Return the iterations done until breeding is due.

    Each takes up to so many `steps` of any phase, beside the kicks that it earns.
    """
    state, best, size = progress.state, colony.state, len(colony.best)
    for iteration in range(len(trace)):
        state.least, has_gained = 4 * ROUNDING * best.best_cost, False
        state.earned += params.kicks * state.bridges
        if best.best_cost < state.cost:
            phases.begin_descent(progress, colony.best)

        for _ in range(steps + int(params.kicks * state.bridges)):
            if state.descents:
                has_gained |= phases.go_on_descending(progress, guide, params)
            elif phases.is_breeding_due(progress, guide.costs.symmetric):
                state.bred = 0
                break
            elif state.earned >= 1 and size > 3:
                has_gained |= phases.kick(progress, guide, colony.random, params, best.best_cost)
            else:
                break

        if has_gained:
            offer(colony, progress.found, evaluate(colony, guide.costs, progress.found))
        trace[iteration] = state.cost = best.best_cost
        _count(colony, progress.chains.splice.state)
        if not state.bred:
            return iteration + 1
    return len(trace)


@part
def _breed(
    progress: Progress,
    mates: Mates,
    colony: Colony,
    guide: Guide,
    params: Record,
    steps: int,
    trace: NDArray[np.float64],
) -> int:
    """Return the iterations done until the round ends."""
    state, best, found = progress.state, colony.state, progress.found
    for iteration in range(len(trace)):
        work = 0
        while work < steps and state.bred >= 0:
            number = breeding.breed(
                progress, mates, guide, colony.random, colony.best, params.depth
            )
            is_new = state.bred <= mates.state.count
            work += 1 + len(found) // 20 * is_new
            best.evaluations += is_new
            if mates.costs[number] < best.best_cost - state.least:
                tour_of(mates, number, found)
                mates.costs[number] = evaluate(colony, guide.costs, found)
                offer(colony, found, mates.costs[number])
            breeding.end_idle_round(progress, mates, colony.best)
        trace[iteration] = state.cost = best.best_cost
        _count(colony, progress.chains.splice.state)
        _count(colony, mates.child.state)
        if state.bred < 0:
            return iteration + 1
    return len(trace)


@inlined
def _count(colony: Colony, counts: Record) -> None:
    colony.state.evaluations += counts.looked_up / len(colony.best)
    counts.looked_up = 0
