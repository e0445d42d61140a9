"""What a planner is asked for, and its answer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.costs.clock import ANYWHERE, clock_of
from antjam.core.costs.costs import Costs
from antjam.core.environments import Landscape
from antjam.core.environments.departures import guide_to
from antjam.core.errors import InputError
from antjam.core.instances import Instance
from antjam.core.instances.distances import from_matrix, frozen, reordered
from antjam.core.instances.fleet import loads_of
from antjam.core.instances.instance import numbers_of
from antjam.core.instances.limits import MAX_MATRIX_CITIES, MAX_VALUE
from antjam.core.instances.timetable import Timetable, moment_of, number_of
from antjam.core.parameters import Parameter
from antjam.core.plots import plot_route
from antjam.core.problems import TimedTour, problem_of
from antjam.core.problems.problem import Walk, steps_of

Array = NDArray[np.float64]
ANY = "any"
_SERVICE = Parameter(0.0, (float,), bounds={"at_least": 0, "at_most": MAX_VALUE})


@dataclass(frozen=True, eq=False)
class Route:
    """A way through all stops, from the start on. It never changes.

    `tour` has the stops' numbers in the instance, and `names` their names, in the order of visit.
    `legs` has the cost from each to the next. The last leads back, or is 0 if the route `is_open`.
    `arrive` and `leave` count on from the departure. `cost` is the total, with the service.

    With vehicles, the depot comes again before each further route. `loads` has what each carries.
    """

    names: tuple[str, ...]
    cost: float
    tour: NDArray[np.int64] = field(repr=False)
    legs: Array = field(repr=False)
    arrive: Array = field(repr=False)
    leave: Array = field(repr=False)
    is_open: bool = field(repr=False)
    loads: tuple[float, ...] | None = field(repr=False)
    _positions: Array | None = field(repr=False)

    @property
    def by_vehicle(self) -> list[tuple[str, ...]]:
        """The names along each vehicle's route, from the start, and back unless it is open."""
        return [tuple(self.names[step] for step in way) for way in self._ways]

    def plot(self, ax: Any = None) -> Any:
        """Draw it on the map, or its legs if the stops have no coordinates. Return the `Axes`."""
        points = None if self._positions is None else self._positions[self.tour]
        return plot_route(ax, self.names, self._ways, self.legs, self.cost, points)

    @property
    def _ways(self) -> list[list[int]]:
        """Each vehicle's steps. On a round, the first is also the last."""
        ways = [steps.tolist() for steps in steps_of(self.tour)]
        return ways if self.is_open else [way + way[:1] for way in ways]


class Trip:
    """The stops to visit, from where and when. A search sees it as a closed tour of cities.

    City 0 is left at the start and reached at the end. `stops` has each city's stop.
    """

    def __init__(
        self,
        given: Instance | Timetable,
        depart: object,
        start: object,
        end: object,
        service: object,
    ) -> None:
        if not isinstance(given, Instance | Timetable):
            raise InputError(
                f"a planner needs an Instance or a Timetable, not this {type(given).__name__}; "
                "make one with Instance.from_costs, Instance.from_coordinates or load_instance"
            )
        self.given, table = given, given if isinstance(given, Timetable) else None
        self.instance = instance = given.mean if isinstance(given, Timetable) else given
        self.numbers = numbers_of(instance.label, instance.names)
        if table and depart is None:
            raise InputError('travel times by the clock need a departure, as in depart="07:30"')
        self._depart = moment_of("depart", depart or 0, table.unit if table else "minutes")
        first = 0 if start is None else self._number("start", start)
        last = first if end is None else ANYWHERE if end == ANY else self._number("end", end)
        if instance.fleet and (first or last > 0):
            raise InputError(
                f'vehicles start at their depot, {instance.names[0]}, and end there or at "{ANY}"'
            )
        self._last, others = last, np.arange(instance.size)
        self.stops = np.append(first, others[(others != first) & (others != last)])
        self._service = self._service_of(service, first)

        columns, self.is_open = np.append(last, self.stops[1:]), last != first
        if table:
            waits = self._service[columns] * (columns != ANYWHERE)
            clock = clock_of(table, self._depart, self.stops, columns, waits)
            self.landscape = Landscape(guide_to(clock)).posing(TimedTour(clock))
        else:
            problem = problem_of(instance).reordered(self.stops)
            self.landscape = Landscape(self._costs(columns)).posing(problem)

    def route_of(self, walk: Walk) -> Route:
        problem, costs, names = self.landscape.problem, self.landscape.costs, self.instance.names
        tour, legs, demands = self.stops[walk], problem.legs(costs, walk), problem.demands(walk)
        if self.is_open and self._last != ANYWHERE:
            tour, legs = np.append(tour, self._last), np.append(legs, 0.0)
        waits, arrive = self._service[tour], np.empty(len(tour))
        for steps in steps_of(tour):
            arrive[steps] = self._depart + np.append(0, np.cumsum((waits + legs)[steps[:-1]]))
        cost = problem.cost(costs, walk) + (0 if problem.clock else math.fsum(waits))
        loads = None if demands is None else tuple(loads_of(walk, demands).tolist())
        arrays = map(frozen, (tour, legs, arrive, arrive + waits))
        in_order = tuple(names[stop] for stop in tour.tolist())
        return Route(in_order, cost, *arrays, self.is_open, loads, self.instance.positions)  # type: ignore[call-arg, arg-type]

    def walk_of(self, names: object) -> Walk:
        """Return the cities of a route that lists its stops as `Route.names` does."""
        city_of = np.full(self.instance.size, self.instance.size)
        city_of[self.stops] = np.arange(len(self.stops))
        stops = [self._number("a stop of the route", name) for name in names]  # type: ignore[attr-defined]
        has_end = self.is_open and stops[-1:] == [self._last]
        walk, problem = city_of[stops[: len(stops) - has_end]], self.landscape.problem
        if not len(walk) or walk[0] or problem.fault_of(walk, len(self.stops)):
            raise InputError(
                "a route must begin at the start, list each stop once, and fit its vehicles"
            )
        return problem.walk_of(walk)

    def _number(self, key: str, name: object) -> int:
        return number_of(self.instance, self.numbers, key, name)

    def _service_of(self, service: object, first: int) -> Array:
        """Names that are no stops are passed over, as their stops may have left."""
        names = self.instance.names
        if isinstance(service, Mapping):
            given = {
                str(name): _SERVICE.check(f"the service at {name}", own)
                for name, own in service.items()
            }
            ends = {names[stop] for stop in (first, self._last) if stop != ANYWHERE}
            if lacking := {*names} - given.keys() - ends:
                raise InputError(
                    f"service has no time for the stop {min(lacking)}; give it one, or 0"
                )
            waits = np.array([given.get(name, 0.0) for name in names])
        else:
            waits = np.full(self.instance.size, _SERVICE.check("service", service or 0))
        waits[first] = 0
        return waits

    def _costs(self, columns: NDArray[np.int64]) -> Costs:
        instance, geometry = self.instance, self.instance.geometry
        if not self.is_open:
            geometry = reordered(geometry, self.stops) if self.stops[0] else geometry
            return Costs(geometry, instance.symmetric)
        if instance.size > MAX_MATRIX_CITIES:
            raise InputError(
                f"a route with an end of its own takes up to {MAX_MATRIX_CITIES:,} stops, and "
                f"{instance.label} has {instance.size:,}; leave out the end"
            )
        matrix = instance.distances()[np.ix_(self.stops, columns)] * (columns != ANYWHERE)
        return Costs(from_matrix(matrix), False)
