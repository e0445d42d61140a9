"""What the trials of algorithms and of environments share."""

import pickle
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from enum import StrEnum
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core import Instance, ProtocolError
from antjam.core.component import Component
from antjam.orchestration.plugins import Plugin

CITIES = 30

_READ_ONLY = re.compile(r"is read-only|modify readonly|setitem\(readonly")  # NumPy's, numba's


class Verdict(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "FAILED"


class Finding(NamedTuple):
    verdict: Verdict
    text: str


class Trial(NamedTuple):
    """`run` raises `ProtocolError` for a fault, and may return a warning.

    A plug-in may decline an `optional` kind of problem with any other error.
    """

    title: str
    run: Callable[[], str | None]
    optional: bool = False


class Trials(ABC):
    axis: ClassVar[str]

    def __init__(self, plugin: Plugin, cls: type[Any]) -> None:
        self.plugin, self.cls = plugin, cls

    def findings(self) -> Iterator[Finding]:
        return map(self._judge, self._trials())

    def compare_with(self, elsewhere: NDArray[np.float64]) -> Finding:
        """Compare the `outcome` of another process with that of this one."""

        def compare() -> None:
            if not np.array_equal(self.outcome(), elsewhere):
                raise ProtocolError(
                    "the seed does not fix the result; nothing may depend on the clock, the "
                    "process, the order of a set, or a draw made when the file is loaded"
                )

        return self._judge(Trial("the same result in another process", compare))

    @abstractmethod
    def outcome(self) -> NDArray[np.float64]:
        """Return numbers that the seed must fix."""

    @abstractmethod
    def _trials(self) -> Iterator[Trial]: ...

    def _judge(self, trial: Trial) -> Finding:
        try:
            warning = trial.run()
        except ProtocolError as error:
            return Finding(Verdict.FAILED, f"{trial.title}: {error}")
        except (Exception, SystemExit) as error:
            reason = self.plugin.explain(error)
            if _READ_ONLY.search(reason):
                reason = f"costs changed in place; work on a copy. {reason}"
            elif trial.optional:
                return Finding(Verdict.WARNING, f"it cannot take {trial.title}: {reason}")
            return Finding(Verdict.FAILED, f"{trial.title}: {reason}")
        return Finding(Verdict.WARNING, warning) if warning else Finding(Verdict.OK, trial.title)


def shipped(component: Component) -> Any:
    """Return the object as a worker gets it."""
    try:
        return pickle.loads(pickle.dumps(component))
    except (pickle.PickleError, AttributeError, TypeError) as error:
        raise ProtocolError(f"{component.name} cannot be sent to a worker: {error}") from None


def scattered(cities: int = CITIES, *, twins: bool = False) -> Instance:
    points = np.random.default_rng(0).uniform(0, 1000, (cities, 2))
    if twins:
        points[1::10] = points[::10]
    return Instance.from_coordinates(points)


def one_way() -> Instance:
    return Instance.from_costs(np.random.default_rng(0).uniform(1, 1000, (CITIES, CITIES)))
