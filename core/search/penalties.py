"""Penalties under which each city has as many light edges as a tour gives it."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import int64, kernel, part
from antjam.core.compiling.simd import item
from antjam.core.costs.costs import Costs, fill_costs_from
from antjam.core.costs.neighbours import Neighbours

Floats = NDArray[np.float64]

ROUNDS, CENTRING_ROUNDS = 20, 3


@part
def balance(near: Neighbours, penalty: Floats) -> None:
    """Move each penalty halfway to where just two of the city's edges weigh less than 0."""
    for _ in range(ROUNDS):
        for i in range(len(penalty)):
            first = second = third = np.inf
            for slot in range(i * near.city.shape[1], (i + 1) * near.city.shape[1]):
                weight = item(near.cost, slot) + item(penalty, item(near.city, slot))
                third = min(third, max(second, weight))
                second = min(second, max(first, weight))
                first = min(first, weight)
            penalty[i] = (penalty[i] - (second + third) / 2) / 2


@kernel
def assign(costs: Costs, leaving: Floats, reaching: Floats) -> NDArray[np.int64]:
    """Solve the assignment problem by shortest augmenting paths. Return each predecessor.

    The penalties are its duals: no edge weighs less than 0, and those of the assignment weigh 0.
    """
    size = len(leaving)
    owner, via = np.full(size, -1), np.empty(size, np.int64)
    row, distance, is_done = np.empty(size), np.empty(size), np.empty(size, np.bool_)
    for start in range(size):
        for j in range(size):
            distance[j], is_done[j] = np.inf, False
        i, last, reached = int64(start), int64(-1), 0.0
        while i >= 0:
            fill_costs_from(costs, i, row)
            row[i], offset, least, nearest = np.inf, reached + leaving[i], np.inf, -1
            for j in range(size):
                if not is_done[j]:
                    length = offset + row[j] + reaching[j]
                    if length < distance[j]:
                        distance[j], via[j] = length, last
                    if distance[j] < least or (distance[j] == least and owner[j] < 0):
                        least, nearest = distance[j], j
            last, reached, is_done[nearest] = nearest, least, True
            i = owner[last]
        leaving[start] -= reached
        for j in range(size):
            if is_done[j] and owner[j] >= 0:
                reaching[j] += reached - distance[j]
                leaving[owner[j]] -= reached - distance[j]
        while last >= 0:
            owner[last] = start if via[last] < 0 else owner[via[last]]
            last = via[last]
    return owner


@kernel
def centre(costs: Costs, owner: NDArray[np.int64], leaving: Floats, reaching: Floats) -> None:
    """Move the duals toward where each assigned edge's rivals at its two ends are equally heavy."""
    row, arriving = np.empty(len(owner)), np.empty(len(owner))
    for _ in range(CENTRING_ROUNDS):
        for j in range(len(owner)):
            arriving[j] = np.inf
        for j, i in enumerate(owner):
            fill_costs_from(costs, i, row)
            row[i] = row[j] = lightest = np.inf
            for k in range(len(row)):
                weight = row[k] + leaving[i] + reaching[k]
                lightest, arriving[k] = min(lightest, weight), min(arriving[k], weight)
            leaving[i], reaching[j] = leaving[i] - lightest / 4, reaching[j] + lightest / 4
        for j, i in enumerate(owner):
            leaving[i], reaching[j] = leaving[i] + arriving[j] / 4, reaching[j] - arriving[j] / 4
