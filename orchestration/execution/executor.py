"""The protocol of executors, and the one that needs no Ray."""

from collections.abc import Generator, Iterable
from contextlib import closing
from typing import Protocol

from antjam.core.errors import InputError
from antjam.orchestration.config.executor import ExecutorSettings
from antjam.orchestration.execution import slurm
from antjam.orchestration.execution.interrupts import Interruption
from antjam.orchestration.execution.ray_executor import RayExecutor
from antjam.orchestration.execution.sandbox import Sandbox
from antjam.orchestration.execution.worker import Outcome, attempt
from antjam.orchestration.grid.task import AnyTask

Outcomes = Generator[tuple[AnyTask, Outcome], None, None]


class Executor(Protocol):
    def run(self, replicates: Iterable[AnyTask]) -> Outcomes[AnyTask]:
        """Begin, and yield each replicate once, as it ends. Closing the result cancels the rest.

        On Ctrl-C or SIGTERM, yield what has finished and raise KeyboardInterrupt.
        """

    def close(self) -> None:
        """End every process that the executor started."""


def open_executor(settings: ExecutorSettings, command: str = "") -> closing[Executor]:
    """Give an executor for any number of grids. Ray starts with the first replicate, once."""
    if settings.kind == "slurm" and (obstacle := slurm.obstacle(command)):
        raise InputError(obstacle)
    return closing(InlineExecutor(settings) if settings.kind == "inline" else RayExecutor(settings))


class InlineExecutor:
    """Computes in the grid's order and in this process; under a time limit, in a sandbox."""

    def __init__(self, settings: ExecutorSettings) -> None:
        self._time_limit = settings.time_limit
        self._sandbox = Sandbox(attempt)

    def run(self, replicates: Iterable[AnyTask]) -> Outcomes[AnyTask]:
        with Interruption() as interruption:
            for replicate in replicates:
                setup, seed = replicate.setup, replicate.seed
                limit = self._time_limit if setup.is_timed else None
                with interruption.at_once():
                    outcome = (
                        self._sandbox.run(setup, seed, limit) if limit else attempt(setup, seed)
                    )
                yield replicate, outcome

    def close(self) -> None:
        self._sandbox.close()
