"""Inequalities that every tour keeps and a fractional solution breaks: subtours and combs."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import kernel
from antjam.core.optimum.flows import EPSILON, components, light_cuts
from antjam.core.optimum.graph import Nodes

_VIOLATION = 0.01
_MOST = 16  # cuts at a time
_SHRINKINGS = 3


class Cut(NamedTuple):
    """A tour crosses the borders of these sets of nodes at least `least` times in all."""

    sets: NDArray[np.bool_]  # a row for each
    least: int


class Support(NamedTuple):
    """The edges that a solution uses, after node i has been shrunk into `group[i]`."""

    group: Nodes
    first: Nodes
    second: Nodes
    x: NDArray[np.floating]

    @property
    def size(self) -> int:
        return int(self.group.max()) + 1

    @property
    def paths(self) -> Nodes:
        """Number the paths that the whole edges form."""
        whole = self.x > 1 - EPSILON
        return components(self.size, self.first[whole], self.second[whole])

    def shrunk(self, into: Nodes) -> "Support":
        a, b, size = into[self.first], into[self.second], int(into.max()) + 1
        kept = a != b
        pairs = np.minimum(a, b)[kept] * size + np.maximum(a, b)[kept]
        pairs, number = np.unique(pairs, return_inverse=True)
        x = np.bincount(number, self.x[kept]).astype(float)
        return Support(into[self.group], pairs // size, pairs % size, x)


def subtours(support: Support) -> list[Cut]:
    """Find sets whose border is crossed less than twice, if there are any.

    Shrinking a whole edge hides none (Padberg and Rinaldi, 1990), and leaves a small graph.
    """
    while True:
        size, (group, first, second, x) = support.size, support
        degrees = np.bincount(first, x, size) + np.bincount(second, x, size)
        if size > 1 and len(loose := np.flatnonzero(degrees < 2 - _VIOLATION / 100)):
            return [Cut((group == node)[None], 2) for node in loose]
        if size < 4:
            return []
        if (heavy := x > 1 + _VIOLATION / 100).any():
            ends = zip(first[heavy], second[heavy], strict=True)
            return [Cut(((group == a) | (group == b))[None], 2) for a, b in ends]
        if (paths := support.paths).max() + 1 == size:
            sides = light_cuts(size, first, second, x, 2 - _VIOLATION / 100)
            return [Cut(side[None, group], 2) for side in sides[:_MOST]]
        support = support.shrunk(paths)


def combs(support: Support, random: np.random.Generator) -> list[Cut]:
    """Find blossoms. Those of a graph in which some paths are shrunk are combs of the first."""
    found: list[tuple[float, Cut]] = []
    for _ in range(_SHRINKINGS):
        found += islice(_blossoms(support), _MOST // 2)
        paths = support.paths
        trial = support.shrunk(paths)
        # Shrink only paths that make a new whole edge, which can be a tooth.
        chosen = (trial.x > 1 - EPSILON) & (random.random(len(trial.x)) < 0.6)
        if not chosen.any():
            break
        is_shrunk = np.isin(paths, np.r_[trial.first[chosen], trial.second[chosen]])
        labels = np.where(is_shrunk, paths, len(paths) + np.arange(len(paths)))
        support = support.shrunk(np.unique(labels, return_inverse=True)[1])
    return [cut for _, cut in sorted(found, key=lambda one: one[0])[:_MOST]]


def _blossoms(support: Support) -> Iterator[tuple[float, Cut]]:
    """Yield each broken blossom, after its place in the order (Letchford and others, 2008).

    Its teeth are an odd number of the edges that leave its handle.
    """
    group, first, second, x = support
    slack = np.minimum(x, 1 - x).clip(0)
    if not (split := slack > EPSILON).any():
        return
    nodes, ends = np.unique(np.r_[first[split], second[split]], return_inverse=True)
    a, b = ends.reshape(2, -1)
    islands = components(len(nodes), a, b)
    inner = light_cuts(len(nodes), a, b, slack[split], 1 - _VIOLATION)
    handles = np.zeros((len(inner) + islands.max() + 1, support.size), np.bool_)
    handles[: len(inner), nodes] = inner
    handles[len(inner) + islands, nodes] = True

    weights, order = _weigh(handles, first, second, x)
    for at in np.flatnonzero(weights < 1 - _VIOLATION)[order[weights < 1 - _VIOLATION].argsort()]:
        leaves = handles[at, first] != handles[at, second]
        is_tooth = leaves & (x > 0.5)
        is_tooth[np.where(leaves, abs(1 - 2 * x), np.inf).argmin()] ^= is_tooth.sum() % 2 == 0
        teeth = (group == first[is_tooth, None]) | (group == second[is_tooth, None])
        if len(teeth) > 1:
            yield order[at], Cut(np.vstack([handles[at, group], teeth]), 3 * len(teeth) + 1)


@kernel
def _weigh(
    handles: NDArray[np.bool_], first: Nodes, second: Nodes, x: NDArray[np.floating]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return each handle's weight, which is below 1 if it is broken, and a place in the order.

    Of two that are as broken, that with fewer edges leaving is the sparser and the stronger.
    """
    weights, order = np.empty(len(handles)), np.empty(len(handles))
    for at, inside in enumerate(handles):
        weight, flip, leaving, teeth = 0.0, np.inf, 0, 0
        for edge in range(len(x)):
            if inside[first[edge]] != inside[second[edge]]:
                weight, flip = weight + min(x[edge], 1 - x[edge]), min(flip, abs(1 - 2 * x[edge]))
                leaving, teeth = leaving + 1, teeth + (x[edge] > 0.5)
        weights[at] = weight if teeth % 2 else weight + flip
        order[at] = weights[at] + 0.02 * leaving
    return weights, order
