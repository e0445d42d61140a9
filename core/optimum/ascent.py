"""A lower bound for a large instance, from each city's cheapest neighbours alone.

It is Held and Karp's ascent on penalties. An edge that is not listed stands in at the least that it
can cost, so the bound holds for all tours.
"""

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import kernel
from antjam.core.costs.neighbours import Neighbours
from antjam.core.environments import Landscape
from antjam.core.optimum.deadline import Deadline
from antjam.core.optimum.flows import root_of
from antjam.core.optimum.graph import TOLERANCE, Nodes

Floats = NDArray[np.floating]

_NEIGHBOURS = 24
_PATIENCE = 15  # steps without a better bound before the step shrinks


def cheap_bound(landscape: Landscape, upper: float, deadline: Deadline) -> float:
    near = landscape.neighbours(_NEIGHBOURS)
    relaxed = _one_tree if landscape.symmetric else _cheapest_exits
    penalty, direction = np.zeros((2, landscape.size))
    best, step, stalled = -np.inf, 1.0, 0
    while step > 1e-3:
        bound, excess = relaxed(near, penalty)
        stalled = 0 if bound > best else stalled + 1
        best = max(best, bound)
        if deadline.has_passed() or not excess.any():
            break
        if stalled == _PATIENCE:
            step, stalled = step * 0.6, 0
        direction = 0.6 * excess + 0.4 * direction
        penalty += step * (upper - best) / (excess @ excess) * direction
    return best * (1 - TOLERANCE)


def _one_tree(near: Neighbours, penalty: Floats) -> tuple[float, Floats]:
    """Return the bound, and how far each city's degree is above 2.

    A tour is a spanning tree and its heaviest edge, which weighs at least as much as the heaviest
    of a minimum tree.
    """
    (size, width), radius = near.city.shape, near.cost[:, -1]
    halves = radius / 2 + penalty
    unlisted = np.maximum(radius + penalty + penalty.min(), halves + halves.min())
    # Edges to the city with the lightest stand-in span as cheaply as all unlisted ones could.
    first = np.r_[np.arange(size).repeat(width), np.arange(size)]
    second = np.r_[near.city.ravel().astype(np.int64), np.full(size, unlisted.argmin())]
    weights = np.r_[(near.cost + penalty[:, None] + penalty[near.city]).ravel(), unlisted]
    tree = _kruskal(size, first, second, weights.argsort())
    edges = np.append(tree, tree[-1])
    is_listed = edges < size * width
    degrees = np.bincount(np.r_[first[edges], second[edges[is_listed]]], minlength=size)
    return weights[edges].sum() - 2 * penalty.sum(), degrees - 2.0


def _cheapest_exits(near: Neighbours, penalty: Floats) -> tuple[float, Floats]:
    """Each city is left by its lightest edge. Return the bound, and each city's extra arrivals."""
    weights = np.c_[near.cost + penalty[near.city], near.cost[:, -1] + penalty.min()]
    targets = np.c_[near.city, np.full(len(penalty), penalty.argmin())]
    taken = np.arange(len(penalty)), weights.argmin(axis=1)
    arrivals = np.bincount(targets[taken], minlength=len(penalty))
    return weights[taken].sum() - penalty.sum(), arrivals - 1.0


@kernel
def _kruskal(size: int, first: Nodes, second: Nodes, order: Nodes) -> Nodes:
    parent, tree, count = np.arange(size), np.empty(size - 1, np.int64), 0
    for edge in order:
        a, b = root_of(parent, first[edge]), root_of(parent, second[edge])
        if a != b:
            parent[max(a, b)], tree[count] = min(a, b), edge
            count += 1
    return tree
