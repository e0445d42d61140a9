"""The linear relaxation on some of a graph's edges, solved by HiGHS.

A bound is never HiGHS's objective, which has tolerances. It is computed here from the duals by weak
duality, and so holds however rough they are, and for edges that the program does not have. For
whole costs the duals are rounded first, so that this computation has no rounding of its own.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.optimum.cuts import Cut, Support
from antjam.core.optimum.flows import EPSILON
from antjam.core.optimum.graph import EXACT_BELOW, Graph, Nodes

Floats = NDArray[np.floating]

_IDLE_SOLVES = 3  # a cut that is slack for longer leaves the program
_LARGEST_UNIT = 1024.0  # with a larger one, HiGHS's tolerances would hide a whole cost of 1
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which starts afresh at no cost
    "simplex_scale_strategy": 0,
}


class _Row(NamedTuple):
    """A cut, less node i's degree equation `shift[i]` times, which leaves far fewer entries."""

    cut: Cut
    shift: NDArray[np.int16]
    least: float
    columns: NDArray[np.intp]
    values: NDArray[np.int16]


class Relaxation:
    """Each node has two edges, and the cuts hold. `upper` is the cost of some tour."""

    def __init__(self, graph: Graph, upper: float) -> None:
        self.graph, self._upper = graph, upper
        self._unit = upper / graph.size / 1000  # the cost that HiGHS sees as 1
        if graph.is_whole and upper < EXACT_BELOW:
            self._unit = min(self._unit, _LARGEST_UNIT)
        self.first = self.second = np.empty(0, np.int64)
        none: Floats = np.empty(0)
        self.costs = self.low = self.high = self.x = self.reduced = none
        self._step = 0.0
        self._rows: list[_Row] = []
        self._idle = np.empty(0, np.int64)
        import highspy

        self._infeasible = highspy.HighsModelStatus.kInfeasible
        highspy.Highs.resetGlobalScheduler(True)  # it may have been made for other threads
        self._highs: Any = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        twos = np.full(graph.size, 2.0)
        self._highs.addRows(graph.size, twos, twos, 0, np.zeros(graph.size, np.int32), [], [])

    def add_edges(self, first: Nodes, second: Nodes) -> None:
        rows = [_row(row.cut, first, second, row.shift) for row in self._rows]
        own = np.arange(len(first))
        columns = np.concatenate([own, own, *(row.columns for row in rows)])
        numbers = self.graph.size + np.arange(len(rows)).repeat([len(r.columns) for r in rows])
        values = np.concatenate([np.ones(2 * len(first)), *(row.values for row in rows)])
        order = columns.argsort(kind="stable")
        entries = columns[order].searchsorted(own), np.r_[first, second, numbers][order]
        costs, low = self.graph.weights[first, second], 1.0 * self.graph.is_forced(first, second)
        bounds = low, np.ones(len(own))
        self._highs.addCols(
            len(own), costs / self._unit, *bounds, len(order), *entries, values[order]
        )
        self._rows = [
            old._replace(
                columns=np.append(old.columns, new.columns + len(self.low)),
                values=np.append(old.values, new.values),
            )
            for old, new in zip(self._rows, rows, strict=True)
        ]
        self.first, self.second = np.r_[self.first, first], np.r_[self.second, second]
        self.costs, self.low = np.r_[self.costs, costs], np.r_[self.low, low]
        self.high = np.r_[self.high, np.ones(len(own))]

    def keep_edges(self, kept: NDArray[np.bool_]) -> None:
        self._highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept))
        self.first, self.second = self.first[kept], self.second[kept]
        self.costs, self.low, self.high = self.costs[kept], self.low[kept], self.high[kept]
        self._rows = [_row(row.cut, self.first, self.second, row.shift) for row in self._rows]

    @property
    def binding(self) -> list[Cut]:
        return [self._rows[at].cut for at in np.flatnonzero(self._idle == 0)]

    def add_cuts(self, cuts: Iterable[Cut]) -> int:
        """Add those that it lacks, and return how many. Cuts that have long been idle leave."""
        if (is_idle := self._idle > _IDLE_SOLVES).sum() > 20:
            self._highs.deleteRows(int(is_idle.sum()), self.graph.size + np.flatnonzero(is_idle))
            self._rows = [row for row, idle in zip(self._rows, is_idle, strict=True) if not idle]
            self._idle = self._idle[~is_idle]
        known = {id(row.cut) for row in self._rows}
        fresh = (_row(cut, self.first, self.second) for cut in cuts if id(cut) not in known)
        rows = list({(r.least, r.columns.tobytes()): r for r in fresh}.values())
        if rows:
            least = np.array([row.least for row in rows])
            starts = np.cumsum([0, *(len(row.columns) for row in rows)])
            *_, columns, values = zip(*rows, strict=True)
            self._highs.addRows(
                *(len(rows), least, np.full(len(rows), np.inf), starts[-1], starts[:-1]),
                *(np.concatenate(columns), np.concatenate(values)),
            )
            self._rows += rows
            self._idle = np.r_[self._idle, np.zeros(len(rows), np.int64)]
        return len(rows)

    def restrict(self, low: Floats, high: Floats) -> None:
        changed = np.flatnonzero((low != self.low) | (high != self.high))
        self._highs.changeColsBounds(len(changed), changed, low[changed], high[changed])
        self.low, self.high = low, high

    def release(self) -> None:
        self.restrict(1.0 * self.graph.is_forced(self.first, self.second), np.ones(len(self.low)))

    def solve(self, seconds: float) -> float:
        """Return a bound on the tours within the program's edges, and set `x` and `reduced`."""
        highs, size = self._highs, self.graph.size
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0) + 1)
        highs.run()
        if highs.getModelStatus() == self._infeasible:
            return np.inf
        solution = highs.getSolution()
        self.x = np.array(solution.col_value)
        duals = np.nan_to_num(np.array(solution.row_dual) * self._unit, posinf=0, neginf=0)
        if self.graph.is_whole:
            self._step = self._exact_step(duals)
            duals = np.round(duals / self._step) * self._step
        self._of_nodes, of_cuts = duals[:size], duals[size:]
        self._of_cuts = [(self._rows[at], of_cuts[at]) for at in np.flatnonzero(of_cuts > 0)]
        least = np.array([row.least for row in self._rows])
        is_slack = np.array(solution.row_value[size:]) > EPSILON + least
        self._idle = np.where(is_slack, self._idle + 1, 0)

        self.reduced = (
            self._on_steps(self.costs) - self._of_nodes[self.first] - self._of_nodes[self.second]
        )
        self._earned = 2 * self._of_nodes.sum()
        for row, dual in self._of_cuts:
            self.reduced[row.columns] -= dual * row.values
            self._earned += dual * row.least
        return self._earned + self.reduced @ np.where(self.reduced < 0, self.high, self.low)

    def price(self) -> tuple[float, Floats]:
        """Return a bound on all tours, and the reduced costs of all unforced edges i < j.

        Any other entry is infinite. A tour with an edge costs at least the bound plus its entry.
        """
        graph, of_nodes = self.graph, self._of_nodes.copy()
        reduced = self._on_steps(graph.weights)
        for row, dual in self._of_cuts:
            of_nodes -= dual * row.shift
            for side in row.cut.sets:
                inside = np.flatnonzero(side if 2 * side.sum() < len(side) else ~side)
                of_nodes[inside] += dual
                reduced[np.ix_(inside, inside)] += 2 * dual
        reduced -= of_nodes
        reduced -= of_nodes[:, None]
        reduced[np.tri(graph.size, dtype=np.bool_)] = np.inf
        cities = np.arange(graph.cities * graph.is_doubled)
        bound = self._earned + reduced[cities, cities + graph.cities].sum()
        reduced[cities, cities + graph.cities] = np.inf
        return bound + reduced[reduced < 0].sum(), reduced

    def _exact_step(self, duals: Floats) -> float:
        """Return a power of two whose multiples add up exactly, up to any sum that a bound needs.

        A tour's terms are its costs, each node's dual twice, and each cut's dual at most twice for
        each of its sets on each edge. A larger sum only shows that no tour is as cheap.
        """
        size = self.graph.size
        sets = np.array([len(row.cut.sets) for row in self._rows])
        most = self._upper + 2 * abs(duals[:size]).sum() + 2 * size * (abs(duals[size:]) @ sets)
        return math.ldexp(1.0, math.frexp(most)[1] - 51)

    def _on_steps(self, costs: Floats) -> Floats:
        """Return a copy. Whole costs are on the steps unless those exceed 1; less is safe."""
        return np.floor(costs / self._step) * self._step if self._step > 1 else costs.copy()

    def probe(self, edge: int, value: float, steps: int) -> float:
        """Estimate the bound with an edge fixed, by a few steps of the dual simplex method."""
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", steps)
        highs.changeColBounds(edge, value, value)
        highs.run()
        is_void = highs.getModelStatus() == self._infeasible
        estimate = np.inf if is_void else highs.getObjectiveValue() * self._unit
        highs.changeColBounds(edge, 0, 1)
        highs.setOptionValue("simplex_iteration_limit", 2**31 - 1)
        return estimate

    def basis(self) -> object:
        return self._highs.getBasis()

    def start_from(self, basis: object) -> None:
        self._highs.setBasis(basis)

    def support(self) -> Support:
        used = self.x > EPSILON
        return Support(
            np.arange(self.graph.size), self.first[used], self.second[used], self.x[used]
        )


def _row(cut: Cut, first: Nodes, second: Nodes, shift: NDArray[np.int16] | None = None) -> _Row:
    starts, ends = cut.sets.take(first, 1), cut.sets.take(second, 1)
    crosses = starts != ends
    if shift is None:  # for each set, the fewest of the edges across, inside or outside
        across, inside = np.count_nonzero(crosses, 1), np.count_nonzero(starts & ends, 1)
        form = np.argmin([across, inside, len(first) - across - inside], axis=0)
        shift = np.vstack([cut.sets[form == 1], ~cut.sets[form == 2]]).sum(0, np.int16)
    values = crosses.sum(0, np.int16) - shift[first] - shift[second]
    columns = np.flatnonzero(values)
    return _Row(cut, shift, cut.least - 2.0 * shift.sum(), columns, values[columns])
