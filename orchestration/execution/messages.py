"""What the scheduler and Ray say to each other. Set-ups and rows pass through as bytes."""

from collections.abc import Callable
from typing import NamedTuple, Protocol


class Task(NamedTuple):
    number: int
    setup: bytes  # pickled, without its large arrays
    arrays: list[int]  # their names in the pool
    seeds: list[int]
    memory_bytes: int
    sandboxed: bool
    time_limit: float | None


class Capacity(NamedTuple):
    """Ray is ready, or its usable cores have changed."""

    cpus: int


class Done(NamedTuple):
    """The pickled outcomes of a task's first seeds: all, unless they took longer than planned."""

    task: int
    outcomes: bytes
    seconds_each: float


class Lost(NamedTuple):
    """The task's worker or node died."""

    task: int
    reason: str


class Refused(NamedTuple):
    """The task came to a node that is not fit to run it, and that gets no more."""

    task: int
    node: str
    reason: str
    others_left: bool


class Gone(NamedTuple):
    """Ray cannot be reached, or no longer."""

    reason: str
    passing: bool = False  # whether another try may succeed


Event = Capacity | Done | Lost | Refused | Gone
Emit = Callable[[Event], object]


class Pool(Protocol):
    """Ray's workers. Nothing here waits for them: answers come as events."""

    def share(self, name: int, array: object) -> None: ...

    def submit(self, task: Task) -> None: ...

    def close(self) -> None: ...


def describe(error: BaseException | str) -> str:
    """Put one of Ray's errors, which run to pages, in a line."""
    text = str(error).strip()
    if "Traceback (most recent call last)" in text:
        text = text.splitlines()[-1]
    return " ".join(text.split())[:400].rstrip(".") or type(error).__name__
