"""The budget of CPU time. Work counts only once it is finished.

A call for each iteration would slow short ones. So only a period's first has a call of its own, and
later calls are for as many as fit into a millisecond. Those share its time evenly, unless that is
slower than the period's quickest pace: the excess is then put first, so that nothing counts early.
"""

import math
from functools import partial

from antjam.core.budgets.budget import Budget, Steps
from antjam.core.colony.parts.nearest import nearest_neighbour_tour
from antjam.core.environments import Landscape
from antjam.core.searcher import Searcher
from antjam.core.tours.operations import Tour

_LONGEST_CALL, _LAST_CALL = 1.0, 0.3  # milliseconds


class Milliseconds(Budget):
    """The score is the cheapest finished tour, and at first the one `held` from the last period."""

    is_exact = False

    def __init__(self, searcher: Searcher) -> None:
        super().__init__(searcher)
        self._late: tuple[float, Tour] | None = None  # finished after its period, and when
        self._usual = math.inf  # the pace of the last call for several iterations

    def spend(self, period: int, landscape: Landscape, end: int) -> Steps:
        if period == 0:
            self._held = nearest_neighbour_tour(landscape)
        cost_of = partial(landscape.problem.cost, landscape.costs)
        self._costs, self._ends = [cost_of(self._held)], list[float]()
        if self._late and self._late[0] < end:
            (when, tour), self._late = self._late, None
            if (cost := cost_of(tour)) < self._costs[0]:
                self._held, self._costs, self._ends = tour, [*self._costs, cost], [when]
        if self.spent >= end:
            self.searcher.miss(landscape)
        else:
            # Whether another run has prepared this state must make no difference.
            self.searcher.meet(period, landscape.unshared())
            self._search(end)
        return Steps(self._costs, [*self._ends, end], self._held)

    def _search(self, end: int) -> None:
        searcher, iterations, quickest, in_time = self.searcher, 1, math.inf, None
        read, scores, ends = searcher.stopwatch.read, self._costs, self._ends
        now = 1000 * read()
        while True:
            before, earlier = now, searcher.best
            trace = searcher.search(iterations)
            now = 1000 * read()
            pace = (now - before) / iterations + 1e-9
            if pace < quickest:
                quickest = pace
            if searcher.best is not earlier:
                costs = trace.tolist()
                start = now - (iterations - 1) * quickest
                if (when := start + costs.index(costs[-1]) * quickest) >= end:
                    # Only the last cost has a tour, so the call's other finds wait with it.
                    self._late = when, searcher.valid(searcher.best.tour)  # its cost never counts
                else:
                    in_time = searcher.best
                    for at, cost in enumerate(costs):
                        if cost < scores[-1]:
                            scores.append(cost)
                            ends.append(start + at * quickest)
            if searcher.diversity:
                self.marks.append(now)
            if now >= end:
                break
            # A first iteration is slow for the cold caches, but one much slower shows hard work.
            expected = max(min(pace, self._usual), pace / 2)
            if iterations > 2:
                self._usual = pace
            iterations = 1 if searcher.diversity else _fitting(end - now, expected)
        self.spent = now
        if in_time:
            tour = searcher.verified(in_time)
            if in_time.cost == self._costs[-1]:
                self._held = tour


def _fitting(left: float, pace: float) -> int:
    """Choose a call's iterations, so that only a short call runs past the end of the period."""
    if left <= _LAST_CALL:
        return math.ceil(left / pace)
    return max(1, int(min(0.9 * left, _LONGEST_CALL) / pace))
