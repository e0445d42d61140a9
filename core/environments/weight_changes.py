"""Edge weights that wander round their distances, after Mavrovouniotis and others (2019)."""

import math

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, kernel
from antjam.core.costs.costs import Costs
from antjam.core.draws import bits_at, key_of, two_uniforms
from antjam.core.environments.drift import DriftingEnvironment
from antjam.core.environments.landscape import Landscape
from antjam.core.errors import InputError
from antjam.core.instances.distances import NO_POINTS, Geometry, Rule, distance, frozen
from antjam.core.parameters import parameter

MOST_CITIES = 20_000  # a state is a matrix, and a change holds two


class WeightChanges(DriftingEnvironment):
    """At each change some roads get a new cost, and the others keep theirs.

    An edge draws a new offset with probability 1 - (1 - m)^2.
    Offsets are normal with a deviation of `spread` * D. Cost is floor(D + offset), or D + |offset|
    if that is not positive. The first change comes before the first iteration.
    """

    name = "weight_changes"

    spread: float = parameter(0.2, "an offset's deviation, as a share of D", above=0, at_most=100)

    def validate(self) -> None:
        if self.instance.size > MOST_CITIES:
            raise InputError(
                f"weight_changes takes up to {MOST_CITIES:,} cities, and {self.instance.label} has "
                f"{self.instance.size:,}; use random_traffic, which needs no matrix"
            )

    def memory_bytes(self) -> int:
        return super().memory_bytes() + 3 * 8 * self.instance.size**2

    def _landscape(self, period: int) -> Landscape:
        geometry = Geometry(int(Rule.EXPLICIT), NO_POINTS, self._state(period))
        return Landscape(Costs(geometry, self.instance.symmetric), self._key(period))

    def _first_state(self) -> NDArray[np.float64]:
        return self._next_state(self.instance.distances(), 0)

    def _next_state(self, state: NDArray[np.float64], period: int) -> NDArray[np.float64]:
        matrix, instance = state.copy(), self.instance
        key, chance = key_of("weight changes", self.seed, period), 1 - (1 - self.m) ** 2
        _redraw(matrix, instance.geometry, key, chance, self.spread)
        return frozen(matrix)


@kernel
def _redraw(
    matrix: NDArray[np.float64], geometry: Geometry, key: int, chance: float, spread: float
) -> None:
    drawn = np.empty(len(matrix), np.int64)
    for i in range(len(matrix)):
        count = 0
        for j in range(i):  # listing the drawn edges first spares a branch that is a coin toss
            drawn[count] = j
            count += two_uniforms(bits_at(key, (i << 32) | j))[0] < chance
        for j in drawn[:count]:
            share = spread * _normal(bits_at(key, (j << 32) | i))
            matrix[i, j] = _shifted(distance(geometry, i, j), share)
            is_one_way = len(geometry.matrix) > 0
            matrix[j, i] = _shifted(distance(geometry, j, i), share) if is_one_way else matrix[i, j]


@inlined
def _normal(bits: np.uint64) -> float:
    """Box and Muller's transform."""
    u, v = two_uniforms(bits)
    return math.sqrt(-2 * math.log(1 - u)) * math.cos(2 * math.pi * v)


@inlined
def _shifted(length: float, share: float) -> float:
    lowered = np.floor(length + share * length)
    return lowered if lowered > 0 else length + abs(share * length)
