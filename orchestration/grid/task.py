"""Keyed work, as executors see it: a replicate of a set-up, or the optimum of a state."""

from collections.abc import Hashable
from typing import Any, ClassVar, Protocol, TypeVar

from antjam.orchestration.plugins import Plugin


class Job(Protocol):
    """What several tasks share. It travels to a worker once for all their seeds."""

    is_timed: ClassVar[bool]  # executor.time_limit holds for it

    @property
    def plugins(self) -> tuple[Plugin, ...]: ...

    @property
    def kind(self) -> Hashable:
        """Jobs of one kind take about the same time for a step."""

    @property
    def steps(self) -> int:
        """A rough cost of one task, for ordering and batching."""

    @property
    def memory_bytes(self) -> int: ...

    @property
    def stamp(self) -> object:
        """Equal for two jobs that give the same rows."""

    def run(self, seed: int, /) -> dict[str, Any]:
        """Compute one task, and return its row, with the CPU time as `seconds`."""


class Task(Protocol):
    @property
    def setup(self) -> Job: ...

    @property
    def seed(self) -> int: ...

    def describe(self) -> str: ...

    def failure(self, error: str, /) -> dict[str, Any] | None:
        """Make the record of a failed attempt, if one is kept."""


AnyTask = TypeVar("AnyTask", bound=Task)
