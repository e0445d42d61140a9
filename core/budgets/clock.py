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
        self._late: list[tuple[float, Tour]] = []  # finished after their period, and when
        self._usual = math.inf  # the pace of the last call for several iterations

    def spend(self, period: int, landscape: Landscape, end: int) -> Steps:
        if period == 0:
            self._held = nearest_neighbour_tour(landscape)
        self._cost_of = partial(landscape.problem.cost, landscape.costs)
        self._held = landscape.problem.kept(self._held)
        self._costs, self._ends = [self._cost_of(self._held)], list[float]()
        late, self._late = self._late, []
        for when, tour in late:
            self._take(when, landscape.problem.kept(tour), end)
        if self.spent >= end:
            self.searcher.miss(landscape)
        else:
            # Whether another run has prepared this state must make no difference.
            self.searcher.meet(period, landscape.unshared())
            self._search(end)
        return Steps(self._costs, [*self._ends, end], self._held)

    def _take(self, when: float, tour: Tour, end: int) -> None:
        """Let a tour count from its moment on, under the costs of the period that has that."""
        if when >= end:
            self._late.append((when, tour))
        elif (cost := self._cost_of(tour)) < self._costs[-1]:
            self._held = tour
            self._score(when, cost)

    def _score(self, when: float, cost: float) -> None:
        self._costs.append(cost)
        self._ends.append(max(when, self._ends[-1]) if self._ends else when)

    def _search(self, end: int) -> None:
        searcher, iterations, quickest, in_time = self.searcher, 1, math.inf, None
        read, scores, offered = searcher.stopwatch.read, self._costs, 0
        now = 1000 * read()
        while True:
            before, earlier = now, searcher.best
            trace = searcher.search(iterations)
            now = 1000 * read()
            pace = (now - before) / iterations + 1e-9
            if pace < quickest:
                quickest = pace
            while offered < len(searcher.offers):
                offer, offered = searcher.offers[offered], offered + 1
                self._take(offer.milliseconds, offer.tour, end)
            if searcher.best is not earlier:
                costs = trace.tolist()
                start = now - (iterations - 1) * quickest
                if (when := start + costs.index(costs[-1]) * quickest) >= end:
                    # Only the last cost has a tour, so the call's other finds wait with it.
                    self._take(when, searcher.valid(searcher.best.tour), end)
                else:
                    in_time = searcher.best
                    for at, cost in enumerate(costs):
                        if cost < scores[-1]:
                            self._score(start + at * quickest, cost)
            if searcher.recorder:
                searcher.recorder.ends.append(now)
            if now >= end:
                break
            # A first iteration is slow for the cold caches, but one much slower shows hard work.
            expected = max(min(pace, self._usual), pace / 2)
            if iterations > 2:
                self._usual = pace
            iterations = 1 if searcher.recorder else _fitting(end - now, expected)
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
