"""Each city's most promising edges, among all n."""

import math

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, kernel
from antjam.core.costs.costs import Costs, fill_costs_from
from antjam.core.instances.distances import Geometry, flattened

Floats = NDArray[np.float64]
Chosen = tuple[NDArray[np.uint32], Floats]  # a row of cities for each, and their weights


def sketch(geometry: Geometry) -> Floats:
    """Return 2 x n coordinates. Those of a matrix come from the distances to three far cities."""
    if len(geometry.points):
        return flattened(geometry)[0]
    matrix = geometry.matrix / (geometry.matrix[0].max() or 1)
    a = matrix[matrix[0].argmax()]
    b = matrix[a.argmax()]
    x, y = a**2 - b**2, a**2 - matrix[np.minimum(a, b).argmax()] ** 2
    x -= math.fsum(x) / len(x)
    return np.array([x, y - x * math.fsum(x * y) / (math.fsum(x * x) or 1)])


@kernel
def by_alpha(costs: Costs, penalty: Floats, count: int, axes: Floats) -> Chosen:
    """Choose the lightest edge into each quadrant, so that some leave a cluster, and then by alpha.

    That is what an edge would add to the minimum spanning tree (Helsgaun, 2000): its weight, less
    the heaviest on the tree's path between its ends. In the order in which Prim's algorithm adds
    the cities, this is the heaviest that was added between the two.
    """
    size = len(penalty)
    order, added = _prim(costs, penalty)
    chosen, scores = (np.empty((size, count), np.uint32), np.empty((size, count))), np.empty(count)
    row, lightest, nearest, cap = np.empty(size), np.empty(4), np.empty(4, np.int64), np.empty(size)
    for j in range(size):
        cap[j] = np.inf
    for step, i in enumerate(order):
        fill_costs_from(costs, i, row)
        row[i], x, y, own = np.inf, axes[0, i], axes[1, i], penalty[i]
        for quadrant in range(4):
            lightest[quadrant], nearest[quadrant] = np.inf, i
        bound = np.inf  # which spares most cities the look at their quadrant
        for j in range(size if count > 4 else 0):
            if row[j] + penalty[j] < bound:
                quadrant = (axes[0, j] > x) + 2 * (axes[1, j] > y)
                if row[j] + penalty[j] < lightest[quadrant]:
                    lightest[quadrant], nearest[quadrant] = row[j] + penalty[j], j
                    bound = max(lightest[0], lightest[1], lightest[2], lightest[3])
        for city in nearest:
            cap[city] = -np.inf

        for slot in range(count):
            scores[slot] = np.inf
        for way in range(-1, 2, 2):
            heaviest, worst = -np.inf, scores[count - 1]
            for at in range(step + way, size if way > 0 else -1, way):
                j, heaviest = order[at], max(heaviest, added[at + (way < 0)])
                weight = row[j] + own + penalty[j]
                score = min(weight * 1.02 - heaviest, cap[j])  # of equals, the lighter
                if score < worst:
                    worst = _offer(chosen, scores, i, j, weight, score)
        for city in nearest:
            cap[city] = np.inf
    return chosen


@kernel
def _prim(costs: Costs, penalty: Floats) -> tuple[NDArray[np.int64], Floats]:
    """Return the cities in the order in which they join the tree, and their edges' weights."""
    size = len(penalty)
    order, added, row = np.empty(size, np.int64), np.empty(size), np.empty(size)
    key, reaching, i = np.empty(size), np.empty(size), int64(0)
    for j in range(size):
        key[j], reaching[j] = np.inf, penalty[j]
    for step in range(size):
        order[step], added[step], key[i], reaching[i] = i, key[i], np.inf, np.inf
        fill_costs_from(costs, i, row)
        own, least = penalty[i], np.inf
        for j in range(size):
            key[j] = min(key[j], row[j] + own + reaching[j])
        for j in range(size):
            if key[j] < least:
                least, i = key[j], j
    return order, added


@kernel
def by_weight(costs: Costs, leaving: Floats, reaching: Floats, count: int) -> Chosen:
    """Choose the lightest edges. Of equals, those that follow the city's own number come first."""
    size = len(leaving)
    chosen, scores = (np.empty((size, count), np.uint32), np.empty((size, count))), np.empty(count)
    row = np.empty(size)
    for i in range(size):
        fill_costs_from(costs, i, row)
        for slot in range(count):
            scores[slot] = np.inf
        for step in range(1, size):
            j = i + step - size * (i + step >= size)
            weight = row[j] + leaving[i] + reaching[j]
            if weight < scores[-1]:
                _offer(chosen, scores, i, j, weight, weight)
    return chosen


@inlined
def _offer(chosen: Chosen, scores: Floats, i: int, j: int, weight: float, score: float) -> float:
    """Put an edge in place of the worst, and return the score to beat from now on."""
    (city, weights), slot = chosen, len(scores) - 1
    while slot and score < scores[slot - 1]:
        city[i, slot], weights[i, slot] = city[i, slot - 1], weights[i, slot - 1]
        scores[slot], slot = scores[slot - 1], slot - 1
    city[i, slot], weights[i, slot], scores[slot] = j, weight, score
    return scores[-1]
