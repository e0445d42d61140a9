"""An instance: its cities, the distances between them, and perhaps vehicles."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.errors import InputError
from antjam.core.instances.contents import METRICS, Contents
from antjam.core.instances.distances import Geometry, Rule, city_count, fill_distances, length_of
from antjam.core.instances.fleet import CAPACITY, Demands, Fleet
from antjam.core.instances.limits import (
    check_coordinates,
    check_costs,
    check_size,
    in_array,
    quoted,
)
from antjam.core.instances.readers.words import composed


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Cities 0 to n-1 and their distances before any change.

    Make one with `load_instance`, `Instance.from_coordinates` or `Instance.from_costs`.
    `positions` are n x 2 points to draw a map with (longitude first on the globe), if any.
    `reading` says in a line how its file was understood.

    With vehicles, city 0 is the depot, and `best_known` is the cost of a checked solution, if any.
    """

    name: str
    label: str
    geometry: Geometry
    positions: NDArray[np.float64] | None = None
    given_names: Sequence[object] = ()
    reading: str = ""
    fleet: Fleet | None = None
    best_known: float | None = None
    depot_row: int = 0  # in its file, where the other cities are in their order

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        *,
        name: str = "coordinates",
        metric: str = "exact",
        names: Iterable[object] | None = None,
        demands: ArrayLike | None = None,
        capacity: float | None = None,
    ) -> "Instance":
        """Make an instance from n x 2 or n x 3 coordinates.

        `metric` is `exact`, `euc_2d` (rounded as in TSPLIB), or `great_circle` for kilometres
        between rows of latitude and longitude. `names` has one for each row. So have
        `demands`, for vehicles of some `capacity`; the first row is then the depot.
        """
        rules = {**METRICS, "great_circle": Rule.GREAT_CIRCLE}
        if not isinstance(metric, str) or metric not in rules:
            raise InputError(f'{name}: metric is "{metric}"; it must be one of {", ".join(rules)}')
        points = _as_table(name, coordinates)
        if points.shape[1] not in ((2, 3) if metric == "exact" else (2,)):
            raise InputError(
                f"{name}: the coordinates have the shape {points.shape}; give a row for each "
                "city, with 2 columns (or 3, if the metric is exact)"
            )
        check_size(name, len(points), matrix=False)
        locate = in_array(name, points, "the city in row {0}")
        check_coordinates(points, locate, degrees=metric == "great_circle")
        return cls(
            name,
            name,
            *Contents(rules[metric], points).prepared(name),
            _as_names(name, names, len(points)),
            fleet=_as_fleet(name, demands, capacity, len(points)),
        )

    @classmethod
    def from_costs(
        cls,
        costs: ArrayLike,
        *,
        name: str = "costs",
        names: Iterable[object] | None = None,
        demands: ArrayLike | None = None,
        capacity: float | None = None,
    ) -> "Instance":
        """Make an instance from a square matrix: `costs[i, j]` is the cost from `i` to `j`."""
        matrix = _as_table(name, costs)
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"{name}: the costs have the shape {matrix.shape}; give a square one")
        check_size(name, len(matrix), matrix=True)
        check_costs(matrix, in_array(name, matrix, "the cost at [{0}, {1}]"))
        return cls(
            name,
            name,
            *Contents(Rule.EXPLICIT, matrix).prepared(name),
            _as_names(name, names, len(matrix)),
            fleet=_as_fleet(name, demands, capacity, len(matrix)),
        )

    def __repr__(self) -> str:
        return f"<Instance {self.label}, {self.size} cities>"

    def __setstate__(self, state: dict[str, object]) -> None:
        # Pickle drops the read-only flag, and numba would compile every kernel a second time.
        vars(self).update(state)
        self.geometry.points.flags.writeable = self.geometry.matrix.flags.writeable = False
        if self.fleet:
            self.fleet.demands.flags.writeable = False

    @property
    def size(self) -> int:
        """The number of cities."""
        return city_count(self.geometry)

    @property
    def names(self) -> tuple[str, ...]:
        """The cities' names or ids in the file, or else their numbers from 0."""
        return tuple(map(str, self.given_names or range(self.size)))

    @property
    def rows(self) -> NDArray[np.int64]:
        """Each city's row in its file."""
        others = np.arange(self.size - 1)
        return np.append(self.depot_row, others + (others >= self.depot_row))

    @property
    def demands(self) -> NDArray[np.float64] | None:
        """What each city needs, if there are vehicles. The depot's is 0."""
        return self.fleet.demands if self.fleet else None

    @property
    def capacity(self) -> float | None:
        """What each vehicle can carry, if there are any."""
        return self.fleet.capacity if self.fleet else None

    @cached_property
    def symmetric(self) -> bool:
        """Whether every distance is the same in both directions."""
        return bool(np.array_equal(self.geometry.matrix, self.geometry.matrix.T))

    @cached_property
    def digest(self) -> str:
        """A hash of the distances and the vehicles; the name and the file's form play no part."""
        rule, points, matrix = self.geometry
        data = bytes([rule]) + points.tobytes() + matrix.tobytes()
        data += self.fleet.digest.encode() if self.fleet else b""
        return hashlib.sha256(data).hexdigest()[:32]

    def distances(self) -> NDArray[np.float64]:
        """Return a new n x n array of all distances."""
        out = np.empty((self.size, self.size))
        fill_distances(self.geometry, out)
        return out

    def tour_length(self, tour: ArrayLike) -> float:
        """Return the length of a tour that lists each of the cities 0 to n-1 once.

        With vehicles, the depot begins each route, and each must fit into a vehicle.
        """
        cities = np.asarray(tour)
        if self.fleet:
            if fault := self.fleet.fault_of(cities):
                raise InputError(f"this is no solution of {self.label}: {fault}")
            return length_of(self.geometry, cities[cities != np.roll(cities, -1)].astype(np.int64))
        if cities.ndim != 1 or not np.array_equal(np.sort(cities), np.arange(self.size)):
            raise InputError(
                f"a tour of {self.label} must list each of the cities 0 to {self.size - 1} once, "
                f"unlike {np.array2string(cities, threshold=12, separator=', ')}"
            )
        return length_of(self.geometry, np.array(cities, dtype=np.int64))


def numbers_of(place: str, names: Sequence[str]) -> dict[str, int]:
    """Return each city's number by its name, unless a name is repeated."""
    numbers: dict[str, int] = {}
    for number, name in enumerate(names):
        if (first := numbers.setdefault(composed(name), number)) != number:
            raise InputError(
                f"{place}: cities {first} and {number} have the name {quoted(name)}; give each "
                "its own"
            )
    return numbers


def _as_names(place: str, names: Iterable[object] | None, size: int) -> tuple[str, ...]:
    if names is None:
        return ()
    is_in_order = isinstance(names, Iterable) and not isinstance(names, str | set | frozenset)
    texts = tuple(map(str, names)) if is_in_order else ()
    if len(texts) != size:
        found = (
            f"there are {len(texts)} names" if is_in_order else f"names is a {type(names).__name__}"
        )
        raise InputError(f"{place}: {found}; give a list with one for each of the {size} cities")
    numbers_of(place, texts)
    return texts


def _as_fleet(place: str, demands: ArrayLike | None, capacity: object, size: int) -> Fleet | None:
    if demands is None and capacity is None:
        return None
    if demands is None or capacity is None:
        raise InputError(f"{place}: vehicles need both demands and a capacity")
    if (shape := np.shape(np.asarray(demands, object))) != (size,):
        raise InputError(
            f"{place}: the demands have the shape {shape}; give one for each of the {size} "
            "cities, with 0 for the depot"
        )
    values = _as_table(f"{place}, demands", np.ma.asarray(demands, object)[None])[0]
    given = Demands(values, lambda city: (f"{place}: city {city}", f"{values[city]:g}"))
    return Fleet.checked(given, CAPACITY.check(f"{place}: capacity", capacity), np.arange(size))


def _as_table(name: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        table = np.ma.asarray(values, dtype=np.float64).filled(np.nan)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name}: give rows of real numbers, all of one length ({error})"
        ) from None
    if table.ndim != 2:
        raise InputError(f"{name}: the array has the shape {table.shape}; give a row for each city")
    return np.asarray(table)
