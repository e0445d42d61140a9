"""A run that its user feeds: costs arrive at any time, and the best route is always at hand."""

import math
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms import Algorithm, Memetic
from antjam.core.algorithms.algorithm import require_able
from antjam.core.compiling.numba_internals import around_compiling
from antjam.core.environments import Landscape
from antjam.core.environments.environment import SEED
from antjam.core.errors import InputError, InputWarning
from antjam.core.instances import Instance
from antjam.core.instances.distances import frozen, reordered
from antjam.core.instances.fleet import loads_of
from antjam.core.instances.instance import numbers_of
from antjam.core.parameters import Parameter
from antjam.core.plots import plot_route
from antjam.core.problems import problem_of
from antjam.core.problems.problem import Walk, routes_of
from antjam.core.searcher import Searcher
from antjam.core.stopwatch import Stopwatch
from antjam.core.tours.operations import GONE, ROUNDING

_SECONDS = Parameter(None, (float, type(None)), bounds={"at_least": 0})
_ITERATIONS = Parameter(None, (int, type(None)), bounds={"at_least": 0})


@dataclass(frozen=True, eq=False)
class Route:
    """A round through all stops, from the instance's first. It never changes.

    `tour` has the stops' numbers in the instance, and `names` their names, in the order of visit.
    `legs` has the cost from each to the next, and the last leads back. `cost` is their total.

    With vehicles, the depot comes again before each further route. `loads` has what each carries.
    """

    names: tuple[str, ...]
    cost: float
    tour: NDArray[np.int64] = field(repr=False)
    legs: NDArray[np.float64] = field(repr=False)
    _positions: NDArray[np.float64] | None = field(default=None, repr=False)
    loads: tuple[float, ...] | None = field(default=None, repr=False)

    @property
    def by_vehicle(self) -> list[tuple[str, ...]]:
        """The names along each vehicle's route, from the first stop and back to it."""
        name_of = dict(zip(self.tour.tolist(), self.names, strict=True))
        return [tuple(name_of[stop] for stop in route.tolist()) for route in routes_of(self.tour)]

    def plot(self, ax: Any = None) -> Any:
        """Draw it on the map, or its legs if the stops have no coordinates. Return the `Axes`."""
        points = None if self._positions is None else self._positions[self.tour]
        return plot_route(ax, self.names, self.legs, points)


class Planner:
    """Keeps one route good while its stops and costs change.

    The algorithm knows stops by their slots, which they keep for as long as their number stays.
    It hears of updates only when it is to search, so that they are quick and cannot fail in it.
    """

    _best: Route

    def __init__(
        self, instance: Instance, algorithm: Algorithm | None = None, seed: int = 0
    ) -> None:
        if not isinstance(algorithm := Memetic() if algorithm is None else algorithm, Algorithm):
            raise InputError(f"a planner needs an Algorithm such as Memetic(), not {algorithm!r}")
        self._searcher = Searcher(algorithm, SEED.check("seed", seed), Stopwatch())
        self._meetings, self._is_sound = 0, False  # not if the algorithm was stopped in mid-call
        self._numbers = _numbers_by_name(instance)
        require_able(algorithm, problem_of(instance))
        self._stop_in_slot = np.arange(instance.size)
        self._take(instance, self._stop_in_slot, np.full(instance.size, GONE))

    @property
    def best(self) -> Route:
        """The best route so far through the present stops, at the present costs."""
        return self._best

    def update(self, instance: Instance) -> None:
        """Take new costs and stops. They are matched by name, or by position if either has none.

        With vehicles, the demands and the capacity may be new too. The first stop is the depot.
        """
        numbers, old = _numbers_by_name(instance), self._instance
        if (problem := problem_of(instance)).name != (known := self._landscape.problem.name):
            raise InputError(
                f'this planner is for the problem "{known}", and {instance.label} poses '
                f'"{problem.name}"; give each update demands and a capacity, or none of them'
            )
        if instance.given_names and old.given_names:
            now = np.array([numbers.get(name, GONE) for name in self._numbers])
        else:
            now = np.where(np.arange(old.size) < instance.size, np.arange(old.size), GONE)
        if problem.depots and now[0] > 0:
            message = f"the depot is now the first stop, {instance.names[0]}"
            message += f", and {old.names[0]} is a customer"
            warnings.warn(message, InputWarning, stacklevel=2)
        now[now < problem.depots] = GONE
        now[: problem.depots] = range(problem.depots)
        slots = np.append(now, GONE)[self._stop_in_slot]
        self._take(instance, self._best.tour, now)
        self._numbers, self._stop_in_slot = numbers, slots

    def improve(self, seconds: float | None = None, *, iterations: int | None = None) -> Route:
        """Search for so many seconds of wall time, compiling aside, or iterations. Return `best`.

        With both, it stops at the first. Without `seconds`, the same calls give the same bits.
        """
        seconds = _SECONDS.check("seconds", seconds)
        iterations = _ITERATIONS.check("iterations", iterations)
        if seconds is None and iterations is None:
            raise InputError("improve needs a limit, as in seconds=0.5 or iterations=100")
        if seconds == 0 or iterations == 0:
            return self._best
        searcher, watch = self._searcher, _WallClock()
        was_sound, self._is_sound, left = self._is_sound, False, iterations or math.inf
        searcher.set_pace(metered=seconds is not None, hurried=seconds is not None)
        searcher.clock, searcher.limits = watch.read, {}
        if seconds:
            searcher.limits["milliseconds"] = 1000 * seconds
        if iterations:
            searcher.limits["iterations"] = searcher.iterations + iterations
        with around_compiling(watch.paused):
            if not (was_sound and self._is_met):
                self._meet(was_sound)
            try:
                while left:  # once at least, as in `solve` no change follows another
                    searcher.search(1)
                    left = 0 if seconds and watch.read() >= seconds else left - 1
            finally:  # after Ctrl-C too
                if searcher.best.cost < self._best.cost * (1 - ROUNDING):
                    self._best = self._route(self._stop_in_slot[searcher.verified(searcher.best)])
        self._is_sound = True
        return self._best

    def _take(self, instance: Instance, tour: NDArray[np.integer], now: NDArray[np.int64]) -> None:
        """Mend a tour whose stops have the numbers `now`."""
        landscape = Landscape.of_instance(instance)
        problem, size = landscape.problem, instance.size
        walks, new = (
            problem.renumbered(tour[None], now, size),
            np.setdiff1d(np.arange(problem.depots, size), now),
        )
        problem.mend(walks, landscape.with_replaced(new))
        self._instance, self._landscape, self._is_met = instance, landscape, False
        self._best = self._route(problem.walk_of(walks[0]))

    def _meet(self, is_sound: bool) -> None:
        """Give the algorithm the present costs, with new stops in the slots of those that left."""
        searcher, size, slots = self._searcher, self._instance.size, self._stop_in_slot.copy()
        period, self._meetings = self._meetings, self._meetings + 1
        if is_sound and len(slots) == size:
            free = np.flatnonzero(slots == GONE)
            slots[free] = np.setdiff1d(np.arange(size), slots)
            costs = self._landscape.costs
            costs = costs._replace(geometry=reordered(costs.geometry, slots))
            problem = self._landscape.problem.reordered(slots)
            searcher.meet(period, Landscape(costs, replaced=frozen(free)).posing(problem))
            self._stop_in_slot = slots
        else:
            old, landscape = searcher.algorithm, self._landscape.unshared()
            searcher.meet(period, landscape, anew=True)
            if period and not old._restarts():
                known = self._best.tour.astype(np.uint32)
                searcher.algorithm._take_over(landscape, known, old if is_sound else None, slots)
            self._stop_in_slot = np.arange(size)
        self._is_met = True

    def _route(self, stops: NDArray[np.integer]) -> Route:
        problem, costs, names = self._landscape.problem, self._landscape.costs, self._instance.names
        walk: Walk = np.roll(stops, -problem.start_of(stops)).astype(np.uint32)
        tour, legs = frozen(walk.astype(np.int64)), frozen(problem.legs(costs, walk))
        in_order = tuple(names[stop] for stop in tour.tolist())
        demands = problem.demands(walk)
        loads = None if demands is None else tuple(loads_of(walk, demands).tolist())
        return Route(
            in_order, problem.cost(costs, walk), tour, legs, self._instance.positions, loads
        )


class _WallClock:
    def __init__(self) -> None:
        self._start = time.perf_counter()

    def read(self) -> float:
        return time.perf_counter() - self._start

    @contextmanager
    def paused(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self._start += time.perf_counter() - started


def _numbers_by_name(instance: Instance) -> dict[str, int]:
    if not isinstance(instance, Instance):
        raise InputError(
            f"a planner needs an Instance, not this {type(instance).__name__}; make one with "
            "Instance.from_costs, Instance.from_coordinates or load_instance"
        )
    return numbers_of(instance.label, instance.names)
