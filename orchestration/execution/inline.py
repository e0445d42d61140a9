"""Replicates one by one, in the grid's order and without Ray: for debuggers and print()."""

from collections.abc import Sequence

from antjam.orchestration.execution import Callback
from antjam.orchestration.execution.interruption import Interruption
from antjam.orchestration.execution.outcome import attempt, deliver
from antjam.orchestration.execution.sandbox import Sandbox
from antjam.orchestration.execution.settings import ExecutorSettings
from antjam.orchestration.grid import Replicate


class InlineExecutor:
    """Computes in this process; under a time limit, in a child that can be stopped."""

    def __init__(self, settings: ExecutorSettings) -> None:
        self._time_limit = settings.time_limit
        self._sandbox = Sandbox()

    def start(self) -> None:
        pass

    def run(self, replicates: Sequence[Replicate], on_row: Callback, on_failure: Callback) -> None:
        limit = self._time_limit
        with Interruption() as interruption:
            for replicate in replicates:
                with interruption.at_once():
                    if limit:
                        outcome = self._sandbox.attempt(replicate.setup, replicate.seed, limit)
                    else:
                        outcome = attempt(replicate.setup, replicate.seed)
                deliver(replicate, outcome, on_row, on_failure)

    def close(self) -> None:
        self._sandbox.close()
