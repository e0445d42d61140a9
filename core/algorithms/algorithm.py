"""The protocol of algorithms."""

import threading
from collections.abc import Callable, Collection, Mapping
from typing import ClassVar, Protocol, Self, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.component import Component
from antjam.core.environments import Landscape
from antjam.core.errors import InputError, ProtocolError
from antjam.core.problems import PROBLEMS

Gauges = dict[str, Callable[[], float]]  # how to read each built-in series


class Host(Protocol):
    """What runs an algorithm."""

    def left(self, unit: str) -> float: ...

    def offer(self, tour: ArrayLike) -> None: ...


class _Calling(threading.local):
    """Not an attribute of the algorithm, which a plug-in may copy or pickle."""

    host: Host | None = None


CALLING = _Calling()


class Algorithm(Component):
    """Holds validated parameters and, from `start` on, the state of one run.

    `solve` works on a copy. It calls `start`, then `search` for each period, with `change` between.
    For `f_unit=evaluations`, `evaluations_used` counts the tours that were costed since the start.
    `problems` names what it can solve: any of "tour", "vehicles" and "timed".
    """

    problems: ClassVar[Collection[str]] = ("tour",)
    _not_parameters = ("evaluations_used",)
    evaluations_used = cast(float, 0)
    _is_metered = False  # its effort is counted, and not its iterations
    _is_hurried = False  # somebody waits for the end of each iteration
    _moved_parameters = frozenset[str]()  # those that it has set in mid-run, for antjam to follow

    def start(self, landscape: Landscape, seed: int) -> None:
        """Set up a run on the first period. All randomness must come from `seed`."""
        raise ProtocolError(f"algorithm {self.name} has no method start(self, landscape, seed)")

    def change(self, landscape: Landscape) -> None:
        """Take the costs of a new period, and forget the best cost so far."""
        raise ProtocolError(f"algorithm {self.name} has no method change(self, landscape)")

    def search(self, trace: NDArray[np.float64]) -> ArrayLike:
        """Run `len(trace)` iterations, and write the best cost since the last change after each.

        Return the tour that has the last of these costs.
        """
        raise ProtocolError(f"algorithm {self.name} has no method search(self, trace)")

    def population(self) -> ArrayLike | None:
        """Return the last iteration's tours, one a row, if diversity can be measured.

        To measure it, `solve` calls `search` for one iteration at a time.
        """
        return None

    def observe(self) -> Mapping[str, float | None]:
        """Return numbers by name, for `record` to store after each iteration. Change nothing."""
        return {}

    def budget_left(self, unit: str) -> float:
        """Return what is left of this period in a unit, such as "milliseconds".

        If the run has no budget in that unit, it is 0.
        """
        return self.__host("budget_left").left(unit)

    def offer(self, tour: ArrayLike) -> None:
        """Hand in a tour in mid-call. Under the clock, it counts from this moment on."""
        self.__host("offer").offer(tour)

    def __host(self, method: str) -> Host:
        if CALLING.host is None:
            raise ProtocolError(
                f"algorithm {self.name}: {method} works only while solve or a planner calls start, "
                "change or search, and only in the thread of that call"
            )
        return CALLING.host

    def _settle(self) -> None:
        """Look over what a plug-in's `start` has made."""

    def _unread(self, problem: str) -> set[str]:
        """Name the parameters that have no effect on a problem."""
        return set()

    def _gauges(self) -> Gauges:
        return {}

    def _detector_count(self) -> int | None:
        """With so many tours it must notice changes itself. None means that it is told."""
        return None

    def _overlook(self, landscape: Landscape) -> None:
        """Go on under the costs of a change that it has not noticed."""
        raise NotImplementedError

    def _is_steady(self) -> bool:
        """Whether every iteration uses the same number of evaluations."""
        return False

    def _take_over(
        self,
        landscape: Landscape,
        best: NDArray[np.uint32],
        old: Self | None,
        now: NDArray[np.int64],
    ) -> None:
        """After `start`, go on from a tour, and from a run whose cities have the numbers `now`."""

    def _restarts(self) -> bool:
        """Whether a fresh copy is to `start` at each change."""
        return False


def can_solve(algorithm: Algorithm, problem: str) -> bool:
    # Before algorithms had `problems`, a plug-in was free to use the name.
    claim = algorithm.problems
    known = claim if isinstance(claim, tuple | list | set) else (claim,)
    is_ours = bool(known) and all(isinstance(name, str) and name in PROBLEMS for name in known)
    return problem in (known if is_ours else Algorithm.problems)


def require_able(algorithm: Algorithm, problem: str) -> None:
    if not can_solve(algorithm, problem):
        known = [name for name in PROBLEMS if can_solve(algorithm, name)]
        nouns = " and ".join(PROBLEMS[name].noun for name in known)
        raise InputError(
            f"the algorithm {algorithm.name} knows only {nouns}, and not {PROBLEMS[problem].noun}. "
            f"Once it can solve that, write problems = {(*known, problem)} in its class; "
            "docs/plugins.md shows how"
        )


def has_population(kind: type[Algorithm]) -> bool:
    return kind.population is not Algorithm.population


def has_own_series(algorithm: Algorithm) -> bool:
    # Before algorithms had this method, a plug-in was free to call a parameter so.
    return callable(algorithm.observe) and type(algorithm).observe is not Algorithm.observe
