"""Where replicates run: in this process, on a local Ray, or on a cluster.

    backlog -> scheduler -> link -> driver/ (a child process) -> tasks -> arrival -> worker

`inline` needs none of these. `submit/` moves the whole run, with its store, to a cluster.
Ray's own processes import this package, so importing it loads nothing else.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from antjam.orchestration.execution.settings import ExecutorSettings
    from antjam.orchestration.grid import Replicate

Callback = Callable[[dict[str, Any]], object]


class Executor(Protocol):
    def start(self) -> None:
        """Let Ray start in the background, if the caller has other work to do before `run`."""

    def run(self, replicates: Sequence[Replicate], on_row: Callback, on_failure: Callback) -> None:
        """Call back once for each replicate, in this thread, as soon as it ends.

        On Ctrl-C or SIGTERM, deliver what has finished and raise KeyboardInterrupt.
        """

    def close(self) -> None:
        """End every process that the executor started."""


@contextmanager
def open_executor(settings: ExecutorSettings) -> Iterator[Executor]:
    """Give an executor for any number of grids. Ray starts with the first replicate, once."""
    from antjam.orchestration.execution.inline import InlineExecutor
    from antjam.orchestration.execution.scheduler import RayExecutor

    executor: Executor
    executor = InlineExecutor(settings) if settings.kind == "inline" else RayExecutor(settings)
    with closing(executor):
        yield executor
