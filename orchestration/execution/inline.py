"""Replicates one by one, in the grid's order and without Ray: for debuggers and print()."""

import pickle
from collections.abc import Sequence
from itertools import groupby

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

    def run(self, replicates: Sequence[Replicate], on_row: Callback, on_failure: Callback) -> None:
        limit = self._time_limit
        with Interruption() as interruption:
            for setup, group in groupby(replicates, lambda replicate: replicate.setup):
                pickled = pickle.dumps(setup, protocol=5) if limit else b""
                for replicate in group:
                    with interruption.at_once():
                        if limit:
                            outcome = self._sandbox.attempt(pickled, replicate.seed, limit)
                        else:
                            outcome = attempt(setup, replicate.seed)
                    deliver(replicate, outcome, on_row, on_failure)

    def close(self) -> None:
        self._sandbox.close()
