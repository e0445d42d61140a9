"""The Held-Karp bound, tightened by combs, and then by branching on edges until it meets a tour."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from antjam.core.optimum.cuts import Cut, combs, subtours
from antjam.core.optimum.deadline import Deadline
from antjam.core.optimum.flows import EPSILON, cycle_through
from antjam.core.optimum.graph import Graph, Nodes, tolerance
from antjam.core.optimum.relaxation import Floats, Relaxation

_FIRST_EDGES, _MOST_EDGES = 4, 6  # for each node, at the start and in the tree
_PROBED, _PROBE_STEPS = 8, 25
_ROOT_SHARE = 0.65  # of the time


class _Node(NamedTuple):
    """The tours whose edges lie between `low` and `high`."""

    bound: float
    number: int
    low: np.ndarray
    high: np.ndarray
    cuts: list[Cut]


def branch_and_cut(graph: Graph, cycle: Nodes, deadline: Deadline) -> tuple[Nodes, float]:
    """Return the best cycle, which may be the given one, and a bound on all."""
    prover = _Prover(graph, cycle, deadline)
    at_root, reduced = prover.root()
    bound, edges = at_root, _MOST_EDGES * graph.size
    while not (prover.is_settled(bound) or deadline.has_passed()):
        least_left_out = prover.narrow(reduced, prover.upper - at_root, edges)
        bound = max(bound, min(prover.tree(bound), at_root + least_left_out))
        if prover.is_settled(at_root + least_left_out):
            break
        edges *= 3
    return prover.cycle, prover.rounded(bound)


class _Prover:
    def __init__(self, graph: Graph, cycle: Nodes, deadline: Deadline) -> None:
        self.graph, self.deadline = graph, deadline
        self.cycle, self.upper = cycle, graph.cost(cycle)
        self.program = Relaxation(graph, self.upper)
        self.random = np.random.default_rng(0)

    def rounded(self, bound: float) -> float:
        bound = min(bound, self.upper)
        return math.ceil(bound) if self.graph.is_whole else bound

    def is_settled(self, bound: float) -> bool:
        return bool(self.rounded(bound) >= self.upper - tolerance(self.upper))

    def root(self) -> tuple[float, Floats]:
        """Cut, and add the edges that price out, until neither helps. Return the best pricing."""
        graph, program = self.graph, self.program
        count = min(_FIRST_EDGES + 1, graph.size - 1)
        near = graph.weights.argpartition(count - 1, axis=1)[:, :count]
        chosen = np.zeros(graph.weights.shape, np.bool_)
        chosen[np.arange(graph.size)[:, None], near] = True
        chosen[self.cycle, np.roll(self.cycle, 1)] = True
        program.add_edges(*np.nonzero(np.triu(chosen | chosen.T) & (graph.weights <= self.upper)))
        best: tuple[float, Floats] = -np.inf, graph.weights
        for with_combs in (False, True):
            while True:
                self._tighten(with_combs, patience=12, share=_ROOT_SHARE)
                bound, reduced = program.price()
                best = max(best, (bound, reduced), key=lambda priced: priced[0])
                is_wanted = reduced < -tolerance(self.upper) / graph.size
                is_wanted[program.first, program.second] = False
                if self.is_settled(bound) or self.deadline.has_passed():
                    return best
                if not is_wanted.any():
                    break
                program.add_edges(*_cheapest(reduced, is_wanted, 2 * graph.size))
        return best

    def narrow(self, reduced: Floats, gap: float, most: int) -> float:
        """Keep the edges that a better tour may have, or the likeliest of them.

        Return the least reduced cost of the others.
        """
        program = self.program
        program.release()
        is_kept = np.zeros(reduced.shape, np.bool_)
        is_kept[_cheapest(reduced, reduced <= gap, most)] = True
        least_left_out = reduced[~is_kept].min()
        stays = is_kept[program.first, program.second] | (program.low > 0)
        stays |= reduced[program.first, program.second] <= tolerance(self.upper)
        is_kept[program.first, program.second] = False
        program.add_edges(*np.nonzero(is_kept))
        program.keep_edges(np.r_[stays, np.ones(is_kept.sum(), np.bool_)])
        return max(least_left_out, 0.0)

    def tree(self, bound: float) -> float:
        """Always go on with the lowest bound. Return that of the tours within the kept edges."""
        program, numbers = self.program, count(1)
        nodes = [_Node(bound, 0, program.low > 0, program.high > 0, [])]
        closed = np.inf
        while nodes and not (self.is_settled(nodes[0].bound) or self.deadline.has_passed()):
            node = heapq.heappop(nodes)
            program.restrict(1.0 * node.low, 1.0 * node.high)
            program.add_cuts(node.cuts)
            own = self._tighten(with_combs=True, patience=2)
            bound = self.rounded(max(node.bound, own))
            if self.is_settled(bound) or (edge := self._branching_edge(own)) is None:
                closed = min(closed, bound)
                continue
            # An edge whose other value would cost more than the gap keeps the one that it has.
            is_free, gap = node.low < node.high, self.upper - own
            low = node.low | (is_free & (-program.reduced > gap))
            high = node.high & ~(is_free & (program.reduced > gap))
            for value in (False, True):
                child = _Node(bound, -next(numbers), low.copy(), high.copy(), program.binding)
                child.low[edge] = child.high[edge] = value
                heapq.heappush(nodes, child)
        return min([closed, *(node.bound for node in nodes[:1])])

    def _tighten(self, with_combs: bool, patience: int, share: float = 1.0) -> float:
        """Solve and cut, until `patience` rounds have hardly narrowed the gap."""
        program, bounds = self.program, []
        while True:
            bounds.append(bound := program.solve(self.deadline.left))
            if self.is_settled(bound):
                return bound
            support = program.support()
            is_whole = support.x.min(initial=1) > 1 - EPSILON
            if is_whole:
                cycle = cycle_through(self.graph.size, support.first, support.second)
                if cycle is not None:
                    if (cost := self.graph.cost(cycle)) < self.upper:
                        self.cycle, self.upper = cycle, cost
                    return bound
            gain = bound - bounds[-1 - patience] if len(bounds) > patience else np.inf
            is_enough = gain < 0.03 * (self.upper - bound) or self.deadline.has_passed(share)
            if self.deadline.has_passed() or (is_enough and with_combs and not is_whole):
                return bound
            cuts = subtours(support)
            if with_combs and len(cuts) < 10:
                cuts += combs(support, self.random)
            for _ in range(patience // 3 * with_combs):  # the search is random, so try again
                cuts = cuts or combs(support, self.random)
            if not program.add_cuts(cuts):
                return bound

    def _branching_edge(self, bound: float) -> int | None:
        """Try the most doubtful edges both ways, and take the one that lifts the bound most."""
        program = self.program
        doubt = np.minimum(program.x, 1 - program.x) * (program.low < program.high)
        likely = (-doubt * (program.costs + self.upper / self.graph.size)).argsort()[:_PROBED]
        basis, scores = program.basis(), {}
        for edge in likely[doubt[likely] > EPSILON].tolist():
            gains = []
            for value in (0.0, 1.0):
                gains.append(min(program.probe(edge, value, _PROBE_STEPS), self.upper) - bound)
                program.start_from(basis)
            scores[edge] = 10 * min(gains) + max(gains)
        return max(scores, key=scores.__getitem__, default=None)


def _cheapest(reduced: Floats, allowed: np.ndarray, most: int) -> tuple[Nodes, Nodes]:
    first, second = np.nonzero(allowed)
    order = reduced[first, second].argsort(kind="stable")[:most]
    return first[order], second[order]
