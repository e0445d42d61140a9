"""Kernels on a sparse graph, given as its edges' two ends: components, cycles and minimum cuts."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, kernel
from antjam.core.optimum.graph import Nodes

EPSILON = 1e-6


@inlined
def root_of(parent: Nodes, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def components(size: int, first: Nodes, second: Nodes) -> Nodes:
    """Number each node's component, from 0 on."""
    parent, number, count = np.empty(size, np.int64), np.empty(size, np.int64), 0
    for node in range(size):
        parent[node] = node
    for edge in range(len(first)):
        a, b = root_of(parent, first[edge]), root_of(parent, second[edge])
        parent[max(a, b)] = min(a, b)
    for node in range(size):
        if parent[node] == node:
            number[node], count = count, count + 1
        else:
            number[node] = number[root_of(parent, node)]
    return number


def cycle_through(size: int, first: Nodes, second: Nodes) -> Nodes | None:
    """Return the nodes in order, if the edges are one cycle through all of them."""
    ends = np.r_[first, second]
    if (np.bincount(ends, minlength=size) != 2).any() or components(size, first, second).any():
        return None
    beside = np.r_[second, first][ends.argsort(kind="stable")].reshape(size, 2).tolist()
    cycle = [0, beside[0][0]]
    while len(cycle) < size:
        cycle.append(sum(beside[cycle[-1]]) - cycle[-2])
    return np.array(cycle)


@kernel
def light_cuts(
    size: int, first: Nodes, second: Nodes, capacity: NDArray[np.floating], limit: float
) -> NDArray[np.bool_]:
    """Return the cuts of Gusfield's tree that weigh less than `limit`, a side to a row.

    Any two nodes that so light a cut can part are parted by one of them. A node that none parts
    from its sink joins that sink, which keeps later searches short.
    """
    head, following = np.empty(size, np.int64), np.empty(2 * len(first), np.int64)
    target, room = np.empty(2 * len(first), np.int64), np.empty(2 * len(first))
    parent, queue, came_by = np.zeros(size, np.int64), np.empty(size, np.int64), head.copy()
    sides, joined, found = np.zeros((size, size), np.bool_), head.copy(), 0
    for node in range(size):
        head[node], joined[node] = -1, node
    for arc in range(len(target)):
        a, b = first[arc >> 1], second[arc >> 1]
        a, target[arc] = (b, a) if arc & 1 else (a, b)
        following[arc], head[a] = head[a], arc

    for source in range(1, size):
        sink, side, flow = parent[source], sides[found], 0.0
        for arc in range(len(room)):
            room[arc] = capacity[arc >> 1]
        while flow < limit:
            queue[0], side[source], front, back, reached = source, True, 0, 1, -1
            while front < back and reached < 0:
                arc, front = head[queue[front]], front + 1
                while arc >= 0:
                    if room[arc] > EPSILON and not side[target[arc]]:
                        side[target[arc]], came_by[target[arc]] = True, arc
                        queue[back], back = target[arc], back + 1
                        reached = target[arc] if joined[target[arc]] == sink else reached
                    arc = following[arc]
            if reached < 0:
                found += 1
                for node in range(source + 1, size):
                    if side[node] and parent[node] == sink:
                        parent[node] = source
                break
            flow += _augment(room, target, came_by, source, reached)
            for at in range(back):
                side[queue[at]] = False
        else:
            joined[source] = sink
    return sides[:found]


@inlined
def _augment(
    room: NDArray[np.float64], target: Nodes, came_by: Nodes, source: int, sink: int
) -> float:
    node, amount = sink, np.inf
    while node != source:
        amount, node = min(amount, room[came_by[node]]), target[came_by[node] ^ 1]
    node = sink
    while node != source:
        room[came_by[node]] -= amount
        room[came_by[node] ^ 1] += amount
        node = target[came_by[node] ^ 1]
    return amount
