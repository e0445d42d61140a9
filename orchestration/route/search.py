"""How `antjam route` spends its seconds."""

import numpy as np

from antjam.core import Instance, Planner, Route, Timetable
from antjam.core.algorithms import Algorithm
from antjam.core.instances.limits import MAX_MATRIX_CITIES, MAX_VALUE
from antjam.core.trips import ANY
from antjam.orchestration.route.reading import Question

_ON_THE_MEAN, _BOTH_WAYS = 0.3, 0.4  # shares of the time, for the two searches that come first
_EDGES_A_SECOND = 50_000  # so a small matrix is solved in less than its share
_MOST_ONE_WAY = 150  # up to so many stops, the search on one-way costs needs no help


class Search:
    """Whatever is wrong with the question shows when this is made."""

    def __init__(self, question: Question, algorithm: Algorithm, seed: int) -> None:
        self._question, self._method = question, (algorithm, seed)
        self._planner = Planner(question.stops, algorithm, seed, **question.terms)

    def run(self, seconds: float) -> tuple[Route, Route | None]:
        """Return the route, and under the clock also the plan on the mean matrix, as driven."""
        question, planner = self._question, self._planner
        if not isinstance(question.stops, Timetable):
            return self._on_one_matrix(planner, seconds), None
        ends = {key: question.terms[key] for key in ("start", "end")}
        plain = Planner(question.instance, *self._method, **ends)
        enough = max(question.instance.size**2 / _EDGES_A_SECOND, 0.05)
        first = min(_ON_THE_MEAN * seconds, enough)
        on_the_mean = planner.offer(self._on_one_matrix(plain, first).names)
        return planner.improve(seconds - first), on_the_mean

    def _on_one_matrix(self, planner: Planner, seconds: float) -> Route:
        """The search on symmetric costs is far quicker, so it gives a long route its start."""
        instance, first = self._question.instance, planner.best
        is_long = _MOST_ONE_WAY < instance.size < MAX_MATRIX_CITIES and not instance.fleet
        if is_long and (first.is_open or not instance.symmetric):
            has_end = first.is_open and self._question.terms["end"] != ANY
            start, end = first.tour[0], first.tour[-1:][:has_end]
            ends = np.append(start, end) if first.is_open else None
            order = self._both_ways(ends, _BOTH_WAYS * seconds)
            order = np.roll(order, 0 if first.is_open else -int(np.argmax(order == start)))
            between, names = order[~np.isin(order, [start, *end])], instance.names
            for way in (between, between[::-1]):
                planner.offer([names[stop] for stop in (start, *way, *end)])
            seconds *= 1 - _BOTH_WAYS
        return planner.improve(seconds)

    def _both_ways(self, ends: np.ndarray | None, seconds: float) -> np.ndarray:
        """Order the stops by the mean of both directions. One more stop joins a path's `ends`."""
        costs = self._question.instance.distances()
        costs = (costs + costs.T) / 2
        if ends is not None:
            costs = np.pad(costs, (1, 0), constant_values=min(2 * costs.max(), MAX_VALUE))
            costs[0, ends + 1] = costs[ends + 1, 0] = 0
        tour = Planner(Instance.from_costs(costs), *self._method).improve(seconds).tour
        return tour if ends is None else tour[1:] - 1
