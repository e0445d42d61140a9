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
from antjam.orchestration.grid.keys import content_of
from antjam.orchestration.plugins import Plugin
from antjam.orchestration.plugins.reads import unkeyed_caution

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
    """`run` raises `ProtocolError` for a fault, and may return a warning as text.

    A plug-in may decline an `optional` kind of instance with any other error.
    """

    title: str
    run: Callable[[], object]
    optional: bool = False


class Trials(ABC):
    axis: ClassVar[str]

    def __init__(self, plugin: Plugin, cls: type[Any]) -> None:
        self.plugin, self.cls = plugin, cls

    def findings(self) -> Iterator[Finding]:
        if modules := [source.file for source in self.plugin.sources[1:]]:
            yield Finding(Verdict.OK, f"its key covers {', '.join(modules)}")
        yield from (Finding(Verdict.WARNING, note) for note in self.plugin.notes)
        yield from map(self._judge, self._trials())
        yield self._judge(Trial("no file or program outside its key", self._look_outside))

    def results(self) -> tuple[NDArray[np.float64], str]:
        """Return what must be the same in every process."""
        return self.outcome(), content_of(self._make())

    def compare_with(self, elsewhere: tuple[NDArray[np.float64], str]) -> Finding:
        """Compare the `results` of another process with those of this one."""

        def compare() -> None:
            outcome, content = self.results()
            if content != elsewhere[1]:
                raise ProtocolError(
                    "content() differs, so no run would be found again; digest the data itself, "
                    "as with hashlib, and not with hash() or by the clock"
                )
            if not np.array_equal(outcome, elsewhere[0]):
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

    @abstractmethod
    def _make(self) -> Component:
        """Return the plug-in with its defaults, as a worker gets it."""

    def _look_outside(self) -> str | None:
        content = content_of(self._make())
        if not isinstance(content, str):
            raise ProtocolError(f"content() gives {content!r}; it must return text")
        unkeyed = [] if content else self.plugin.unkeyed
        return unkeyed_caution(self.plugin.path, unkeyed) if unkeyed else None

    def _judge(self, trial: Trial) -> Finding:
        try:
            result = trial.run()
        except ProtocolError as error:
            return Finding(Verdict.FAILED, f"{trial.title}: {error}")
        except (Exception, SystemExit) as error:
            reason = self.plugin.explain(error)
            if _READ_ONLY.search(reason):
                reason = f"costs changed in place; work on a copy. {reason}"
            elif trial.optional:
                return Finding(Verdict.WARNING, f"it cannot take {trial.title}: {reason}")
            return Finding(Verdict.FAILED, f"{trial.title}: {reason}")
        if isinstance(result, str):
            return Finding(Verdict.WARNING, result)
        return Finding(Verdict.OK, trial.title)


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


def customers(cities: int = CITIES) -> Instance:
    demands = np.append(0, np.random.default_rng(0).integers(1, 10, cities - 1))
    return Instance.from_coordinates(scattered(cities).positions, demands=demands, capacity=25)  # type: ignore[arg-type]


def one_way() -> Instance:
    return Instance.from_costs(np.random.default_rng(0).uniform(1, 1000, (CITIES, CITIES)))
