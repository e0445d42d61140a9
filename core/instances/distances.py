"""The distance between two cities, by TSPLIB's rules and two unrounded ones."""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.compiling.jit import inlined, part
from antjam.core.compiling.simd import item, rarely

EARTH_RADIUS_KM = 6371.0088


class Rule(IntEnum):
    """How distances arise. The 2-D and 3-D forms share a rule: a missing z is 0."""

    EXPLICIT = 0
    EXACT = 1
    EUC = 2
    CEIL = 3
    ATT = 4
    MAN = 5
    MAX = 6
    GEO = 7  # x and y are latitude and longitude as TSPLIB's DDD.MM
    GREAT_CIRCLE = 8  # x and y are latitude and longitude in degrees; kilometres, unrounded


class Geometry(NamedTuple):
    """Distances as kernels take them: n x 3 `points` and a rule, or an n x n `matrix`."""

    rule: int
    points: NDArray[np.float64]
    matrix: NDArray[np.float64]


def from_points(points: ArrayLike, rule: Rule) -> Geometry:
    """Wrap n x 2 or n x 3 coordinates."""
    given = np.asarray(points, dtype=np.float64)
    padded = np.zeros((len(given), 3))
    padded[:, : given.shape[1]] = given
    return Geometry(int(rule), frozen(padded), frozen(np.empty((0, 0))))


def from_matrix(matrix: ArrayLike) -> Geometry:
    """Wrap a copy of a square matrix. Its diagonal, where files keep sentinels, becomes 0."""
    own = np.array(matrix, dtype=np.float64, order="C")
    np.fill_diagonal(own, 0.0)
    return Geometry(int(Rule.EXPLICIT), NO_POINTS, frozen(own))


def reordered(geometry: Geometry, cities: NDArray[np.int64]) -> Geometry:
    """Return the geometry in which city i is what `cities[i]` was."""
    if not len(geometry.matrix):
        return geometry._replace(points=frozen(geometry.points[cities]))
    matrix = np.empty_like(geometry.matrix)
    for row, city in zip(matrix, cities, strict=True):  # quicker than one indexing
        geometry.matrix[city].take(cities, out=row, mode="clip")
    return geometry._replace(matrix=frozen(matrix))


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Make an array read-only, so that runs can share it and numba sees one type."""
    array.flags.writeable = False
    return array


NO_POINTS = frozen(np.empty((0, 3)))


@inlined
def city_count(geometry: Geometry) -> int:
    return max(len(geometry.points), len(geometry.matrix))


@inlined
def distance(geometry: Geometry, i: int, j: int) -> float:
    """Return the distance from city `i` to another city `j`."""
    if len(geometry.matrix):
        return item(geometry.matrix, i * len(geometry.matrix) + j)
    if rarely(geometry.rule >= Rule.GEO.value):
        a = geometry.points
        return _on_globe(geometry.rule, a[i, 0], a[i, 1], a[j, 0], a[j, 1])
    return _in_space(geometry.rule, geometry.points, i, j)


@part
def fill_distances_from(geometry: Geometry, i: int, out: NDArray[np.float64]) -> None:
    """Write the distances from city `i` into `out`. The usual rules get a loop in vector lanes."""
    if geometry.rule == Rule.EUC.value:
        for j in range(len(out)):
            out[j] = _in_space(Rule.EUC.value, geometry.points, i, j)
    elif geometry.rule == Rule.EXPLICIT.value:
        for j in range(len(out)):
            out[j] = item(geometry.matrix, i * len(out) + j)
    elif geometry.rule < Rule.GEO.value:
        for j in range(len(out)):
            out[j] = _in_space(geometry.rule, geometry.points, i, j)
    else:
        for j in range(len(out)):
            out[j] = distance(geometry, i, j)
    out[i] = 0.0


def flattened(geometry: Geometry) -> tuple[NDArray[np.float64], float]:
    """Return 2 x n coordinates, the wider axis first, and a slack, that bound all distances.

    Two cities whose coordinates differ by g on an axis are at least g - slack apart.
    """
    rule, points, matrix = geometry
    if rule == Rule.EXPLICIT:
        return np.zeros((2, len(matrix))), 0.0
    if rule in (Rule.GEO, Rule.GREAT_CIRCLE):  # a chord is shorter than its arc
        north, east, _ = (_radians(points) if rule == Rule.GEO else np.radians(points)).T
        ring = np.cos(north)
        points = EARTH_RADIUS_KM * np.c_[ring * np.cos(east), ring * np.sin(east), np.sin(north)]
    widest = np.ptp(points, axis=0).argsort()[:0:-1]
    axes = np.ascontiguousarray(points.T[widest]) / (math.sqrt(10) if rule == Rule.ATT else 1)
    rounding = 0.0 if rule in (Rule.EXACT, Rule.GREAT_CIRCLE) else 0.5
    return axes, rounding + 1e-12 * float(np.abs(points).max())


@inlined
def _in_space(rule: int, points: NDArray[np.float64], i: int, j: int) -> float:
    dx = abs(item(points, 3 * i) - item(points, 3 * j))
    dy = abs(item(points, 3 * i + 1) - item(points, 3 * j + 1))
    dz = abs(item(points, 3 * i + 2) - item(points, 3 * j + 2))
    if rule == Rule.MAN.value:
        return np.floor(dx + dy + dz + 0.5)
    if rule == Rule.MAX.value:
        return np.floor(max(dx, dy, dz) + 0.5)
    squared = dx * dx + dy * dy + dz * dz
    straight = math.sqrt(squared / 10.0 if rule == Rule.ATT.value else squared)
    if rule == Rule.EUC.value:
        return np.floor(straight + 0.5)
    return straight if rule == Rule.EXACT.value else np.ceil(straight)


@part
def _on_globe(rule: int, lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    if rule == Rule.GEO.value:
        lat1, lon1, lat2, lon2 = _radians(lat1), _radians(lon1), _radians(lat2), _radians(lon2)
        q1, q2, q3 = math.cos(lon1 - lon2), math.cos(lat1 - lat2), math.cos(lat1 + lat2)
        cosine = min(1.0, max(-1.0, 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)))
        return np.floor(6378.388 * math.acos(cosine) + 1.0)
    north = math.sin(math.radians(lat1 - lat2) / 2) ** 2
    east = math.sin(math.radians(lon1 - lon2) / 2) ** 2
    haversine = north + math.cos(math.radians(lat1)) * math.cos(math.radians(lat2)) * east
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


@inlined
def _radians(degrees_and_minutes: Any) -> Any:
    """Convert DDD.MM as TSPLIB does, with its value of pi."""
    degrees = np.trunc(degrees_and_minutes)
    return 3.141592 * (degrees + 5.0 * (degrees_and_minutes - degrees) / 3.0) / 180.0


@part
def fill_distances(geometry: Geometry, out: NDArray[np.float64]) -> None:
    """Write all n x n distances into `out`."""
    for i in range(len(out)):
        fill_distances_from(geometry, i, out[i])


@part
def length_of(geometry: Geometry, tour: NDArray[np.int64]) -> float:
    """Return the length of a closed tour."""
    total = 0.0
    for step in range(len(tour)):
        total += distance(geometry, tour[step - 1], tour[step])
    return total
