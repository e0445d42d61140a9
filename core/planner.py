"""A run that its user feeds: costs arrive at any time, and the best route is always at hand."""

import math
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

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
from antjam.core.instances.limits import MIN_CITIES
from antjam.core.instances.timetable import Timetable
from antjam.core.parameters import Parameter
from antjam.core.problems import PLAIN_TOUR
from antjam.core.searcher import Searcher
from antjam.core.stopwatch import Stopwatch
from antjam.core.tours.operations import GONE, ROUNDING
from antjam.core.trips import Route, Trip

_SECONDS = Parameter(None, (float, type(None)), bounds={"at_least": 0})
_ITERATIONS = Parameter(None, (int, type(None)), bounds={"at_least": 0})


class Planner:
    """Keeps one route good while its stops and costs change.

    The route leaves the stop `start`, by default the first, at the time `depart`. It goes back
    there, unless `end` names another stop or is "any". `service` is the time at each other stop, or
    a mapping of their names to it. Numbers are in the unit of the costs.

    The algorithm knows stops by their slots, which they keep for as long as their number stays.
    It hears of updates only when it is to search, so that they are quick and cannot fail in it.
    """

    def __init__(
        self,
        instance: Instance | Timetable,
        algorithm: Algorithm | None = None,
        seed: int = 0,
        *,
        depart: str | float | None = None,
        start: str | None = None,
        end: str | None = None,
        service: float | Mapping[str, float] | None = None,
    ) -> None:
        if not isinstance(algorithm := Memetic() if algorithm is None else algorithm, Algorithm):
            raise InputError(f"a planner needs an Algorithm such as Memetic(), not {algorithm!r}")
        self._searcher = Searcher(algorithm, SEED.check("seed", seed), Stopwatch())
        self._meetings, self._is_sound = 0, False  # not if the algorithm was stopped in mid-call
        self._terms: tuple[object, ...] = depart, start, end, service
        trip, self._is_offered = Trip(instance, *self._terms), False
        require_able(algorithm, trip.landscape.problem.name)
        self._city_in_slot = np.arange(size := len(trip.stops))
        self._take(trip, self._city_in_slot, np.full(size, GONE))

    @property
    def best(self) -> Route:
        """The best route so far through the present stops, at the present costs."""
        return self._best

    def update(
        self,
        instance: Instance | Timetable | None = None,
        *,
        depart: str | float | None = None,
        start: str | None = None,
        end: str | None = None,
        service: float | Mapping[str, float] | None = None,
    ) -> None:
        """Take new costs and stops. They are matched by name, or by position if either has none.

        Whatever is left out stays as it was. With vehicles, the demands and the capacity may be
        new too, and the first stop is the depot.
        """
        old, given = self._trip, zip((depart, start, end, service), self._terms, strict=True)
        terms = tuple(earlier if new is None else new for new, earlier in given)
        trip = Trip(old.given if instance is None else instance, *terms)
        if (problem := trip.landscape.problem).name != (known := old.landscape.problem).name:
            raise InputError(
                f"this planner is for {known.noun}, and cannot go on with {problem.noun}"
            )
        if trip.instance.given_names and old.instance.given_names:
            stops = np.array([trip.numbers.get(name, GONE) for name in old.numbers])
        else:
            stops = np.arange(old.instance.size)
            stops[trip.instance.size :] = GONE
        city_of = np.full(trip.instance.size + 1, GONE)
        city_of[trip.stops] = np.arange(len(trip.stops))
        now = city_of[stops[old.stops]]
        if problem.fleet and now[0] > 0:
            message = f"the depot is now the first stop, {trip.instance.names[0]}"
            message += f", and {old.instance.names[0]} is a customer"
            warnings.warn(message, InputWarning, stacklevel=2)
        if problem is not PLAIN_TOUR or trip.is_open:  # city 0 is the start, whichever stop that is
            now[now == 0], now[0] = GONE, 0
        slots = np.append(now, GONE)[self._city_in_slot]
        self._take(trip, self._walk, now)
        self._terms, self._city_in_slot = terms, slots

    def offer(self, names: Iterable[object]) -> Route:
        """Return a route of your own with its costs. If it beats `best`, it takes that place.

        It lists the stops as `Route.names` does.
        """
        route = self._trip.route_of(walk := self._trip.walk_of(names))
        if route.cost < self._best.cost * (1 - ROUNDING):
            self._keep(walk)
            self._is_sound, self._is_offered = False, True
        return route

    def improve(self, seconds: float | None = None, *, iterations: int | None = None) -> Route:
        """Search for so many seconds of wall time, compiling aside, or iterations. Return `best`.

        With both, it stops at the first. Without `seconds`, the same calls give the same bits.
        """
        seconds = _SECONDS.check("seconds", seconds)
        iterations = _ITERATIONS.check("iterations", iterations)
        if seconds is None and iterations is None:
            raise InputError("improve needs a limit, as in seconds=0.5 or iterations=100")
        if seconds == 0 or iterations == 0 or self._trip.landscape.size < MIN_CITIES:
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
                if searcher.best.cost < self._cost * (1 - ROUNDING):
                    self._keep(self._city_in_slot[searcher.verified(searcher.best)])
        self._is_sound = True
        return self._best

    def _take(self, trip: Trip, walk: NDArray[np.integer], now: NDArray[np.int64]) -> None:
        """Mend a walk whose cities have the numbers `now`."""
        landscape = trip.landscape
        problem, size = landscape.problem, landscape.size
        rows, new = problem.renumbered(walk[None], now, size), np.arange(problem.depots, size)
        problem.mend(rows, landscape.with_replaced(np.setdiff1d(new, now)))
        self._trip, self._is_met = trip, False
        self._keep(problem.walk_of(rows[0]))

    def _keep(self, walk: NDArray[np.integer]) -> None:
        landscape = self._trip.landscape
        self._walk = np.roll(walk, -landscape.problem.start_of(walk)).astype(np.uint32)
        self._best, self._cost = self._trip.route_of(self._walk), landscape.tour_cost(self._walk)

    def _meet(self, is_sound: bool) -> None:
        """Give the algorithm the present costs, with new stops in the slots of those that left."""
        searcher, landscape, slots = self._searcher, self._trip.landscape, self._city_in_slot.copy()
        period, self._meetings = self._meetings, self._meetings + 1
        if is_sound and len(slots) == landscape.size:
            free = np.flatnonzero(slots == GONE)
            slots[free] = np.setdiff1d(np.arange(landscape.size), slots)
            costs = landscape.costs._replace(geometry=reordered(landscape.costs.geometry, slots))
            problem = landscape.problem.reordered(slots)
            searcher.meet(period, Landscape(costs, replaced=frozen(free)).posing(problem))
            self._city_in_slot = slots
        else:
            old, landscape = searcher.algorithm, landscape.unshared()
            searcher.meet(period, landscape, anew=True)
            if (period or self._is_offered) and not old._restarts():
                searcher.algorithm._take_over(
                    landscape, self._walk, old if is_sound else None, slots
                )
            self._city_in_slot = np.arange(landscape.size)
        self._is_met = True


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
