"""Budgets that are counted."""

import math
import numbers
from contextlib import suppress

import numpy as np

from antjam.core.algorithms import Algorithm
from antjam.core.budgets.budget import Budget, Steps
from antjam.core.compiling.fingerprint import is_ours
from antjam.core.environments import Environment, Landscape
from antjam.core.errors import InputError, ProtocolError
from antjam.core.searcher import Searcher
from antjam.core.stopwatch import Stopwatch
from antjam.core.tours.operations import Tour

_MOST_FREE_ITERATIONS, _MOST_FREE_AT_FIRST = 10_000, 100
_HOW = "add 1 to self.evaluations_used for each tour that it costs"


class NotCountedError(InputError, ProtocolError):
    """The algorithm counts no evaluations: the wrong unit was chosen, or it has a fault."""


class Iterations(Budget):
    def spend(self, period: int, landscape: Landscape, end: int) -> Steps:
        searcher, first = self.searcher, int(self.spent)
        searcher.meet(period, landscape)
        if searcher.recorder:
            costs = np.concatenate([searcher.search(1) for _ in range(first, end)])
        else:
            costs = searcher.search(end - first)
        self.spent = end
        return Steps(costs, range(first + 1, end + 1), searcher.verified(searcher.best))


class Evaluations(Budget):
    """An iteration's result stands for all that it used.

    `price` is what each iteration uses, if that is known. Then one call serves for many.
    """

    _held: Tour  # the last period's best

    def __init__(self, searcher: Searcher) -> None:
        super().__init__(searcher)
        self.price: float | None = None
        self._is_steady = is_ours(type(searcher.algorithm)) and searcher.algorithm._is_steady()
        self._free = 0

    def spend(self, period: int, landscape: Landscape, end: int) -> Steps:
        searcher = self.searcher
        if self.spent >= end:
            searcher.miss(landscape)
            self._held = landscape.problem.kept(self._held)
            return Steps([landscape.tour_cost(self._held)], [end], self._held)
        searcher.meet(period, landscape)
        self._count(0)
        costs, ends = list[np.ndarray](), []
        while not costs or self.spent < end:
            before, iterations = self.spent, 1
            if self.price and not searcher.recorder:
                iterations = max(1, math.ceil((end - before) / self.price))
            costs.append(searcher.search(iterations))
            self._count(iterations)
            step = (self.spent - before) / iterations
            ends.append(np.arange(1, iterations + 1) * step + before)
            if searcher.recorder:
                searcher.recorder.ends.append(self.spent)
        ends[-1][-1] = end
        self._held = searcher.verified(searcher.best)
        return Steps(np.concatenate(costs), np.concatenate(ends), self._held)

    def _count(self, iterations: int) -> None:
        """Bring `spent` up to date after a call, which was for no iteration if it was a change."""
        used, place = self.searcher.algorithm.evaluations_used, self.searcher.place
        if isinstance(used, numbers.Real):
            used += self.searcher.evaluations_beside
        if not (isinstance(used, numbers.Real) and self.spent <= float(used) < math.inf):
            raise ProtocolError(
                f"{place}: evaluations_used is {used!r} after {self.spent:g}; it must be a number "
                "that counts from the start of the run, and never falls"
            )
        self._free = self._free + iterations if used == self.spent else 0
        if not used and self._free >= _MOST_FREE_AT_FIRST:
            cause = f"its count has stood at 0 for {self._free} iterations"
            raise _not_counted(self.searcher.algorithm, cause)
        if self._free >= _MOST_FREE_ITERATIONS:
            raise ProtocolError(
                f"{place}: evaluations_used has stood at {used} for {self._free:,} iterations; "
                f"{_HOW}"
            )
        if self._is_steady and iterations:
            self.price = (float(used) - self.spent) / iterations
        self.spent = float(used)


def refusal_of(algorithm: Algorithm, environment: Environment) -> NotCountedError | None:
    """Run until the first evaluation is counted. Other faults are left for a real run to report."""
    with suppress(Exception):
        landscape = environment._posed(0)
        searcher = Searcher(algorithm, 0, Stopwatch())
        searcher.limits["evaluations"] = 1
        try:
            Evaluations(searcher).spend(0, landscape, 1)
        except NotCountedError as error:
            return error
        except ProtocolError as error:
            if not searcher.algorithm.evaluations_used:
                return _not_counted(algorithm, f'a trial ended at 0 with "{error}"')
    return None


def _not_counted(algorithm: Algorithm, cause: str) -> NotCountedError:
    return NotCountedError(
        f"f_unit is evaluations, but the algorithm {algorithm.name} does not count them: {cause}; "
        f"{_HOW}, or use f_unit=milliseconds"
    )
