"""Batches as Ray tasks, in a process that is connected to Ray."""

import threading
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import Any

import ray
from ray import cloudpickle
from ray.exceptions import LocalRayletDiedError, RayError

from antjam.orchestration.execution import arrival, shipping
from antjam.orchestration.execution.messages import (
    Capacity,
    Done,
    Emit,
    Gone,
    Lost,
    Refused,
    Task,
    describe,
)

# Smaller needs go undeclared and larger ones are rounded, as each size has its own queue in Ray.
MEMORY_UNIT = 128 << 20
POLL_SECONDS = 1.0


class RayPool:
    """Submits tasks, and reports on them and on the nodes from other threads.

    Given the user's `place`, the workers are our own: they run there, and need no code or check.
    """

    def __init__(self, emit: Emit, place: dict[str, Any] | None = None) -> None:
        self._emit = emit
        self._terms = place or {
            "digest": arrival.code_digest(arrival.installed()),
            "versions": arrival.versions(),
        }
        self._code = b"" if place else ray.put(shipping.pack())
        cloudpickle.register_pickle_by_value(arrival)
        # The scheduler retries, since it splits the batch first.
        self._function: Any = ray.remote(num_cpus=1, max_retries=0)(arrival.replicates)
        self._arrays: dict[int, Any] = {}
        self._running: dict[int, Any] = {}
        self._unfit: frozenset[str] = frozenset()
        self._nodes = _working_nodes()
        self._closed = threading.Event()
        self._watcher = threading.Thread(target=self._watch_nodes, daemon=True)
        self._watcher.start()

    def share(self, name: int, array: object) -> None:
        self._arrays[name] = ray.put(array)

    def submit(self, task: Task) -> None:
        options = self._placement(task)
        function = self._function.options(**options) if options else self._function
        batch = task.seeds, task.sandboxed, task.time_limit
        arrays = [self._arrays[name] for name in task.arrays]
        reference = function.remote(self._terms, self._code, batch, task.setup, *arrays)
        self._running[task.number] = reference
        reference.future().add_done_callback(partial(self._report, task.number))

    def close(self) -> None:
        self._closed.set()
        for reference in list(self._running.values()):
            with suppress(RayError, ConnectionError):
                ray.cancel(reference, force=True)  # nothing less stops a jitted loop
        self._watcher.join(POLL_SECONDS)

    def _placement(self, task: Task) -> dict[str, Any]:
        options: dict[str, Any] = {}
        if self._unfit:
            options["label_selector"] = {"ray.io/node-id": f"!in({','.join(sorted(self._unfit))})"}
        if task.memory_bytes > MEMORY_UNIT:
            memory = -(-task.memory_bytes // MEMORY_UNIT) * MEMORY_UNIT
            # More than any node has would wait for ever; this gets the largest node to itself.
            largest = max((node.get("memory", 0) for node in self._fit()), default=memory)
            options["memory"] = int(min(memory, largest))
        return options

    def _report(self, number: int, future: Future[Any]) -> None:
        self._running.pop(number, None)
        if self._closed.is_set():
            return
        error = future.exception()
        if error is None:
            verdict, *details = future.result()
            self._emit(Done(number, *details) if verdict == "done" else self._ban(number, *details))
        elif isinstance(error, RayError) and not isinstance(error, LocalRayletDiedError):
            self._emit(Lost(number, describe(error)))
        else:
            self._emit(Gone(f"lost the connection to Ray: {describe(error)}", passing=True))

    def _ban(self, number: int, node: str, host: str, reason: str) -> Refused:
        self._unfit |= {node}
        return Refused(number, f"{host} (node {node[:8]})", reason, bool(self._fit()))

    def _fit(self) -> list[dict[str, float]]:
        return [resources for node, resources in self._nodes.items() if node not in self._unfit]

    def _watch_nodes(self) -> None:
        reported = None
        while True:
            cpus = sum(int(node["CPU"]) for node in self._fit())
            if cpus != reported:
                self._emit(Capacity(reported := cpus))
            if self._closed.wait(POLL_SECONDS):
                return
            try:
                self._nodes = _working_nodes()
            except Exception as error:
                self._emit(Gone(f"lost the connection to Ray: {describe(error)}", passing=True))
                return


def _working_nodes() -> dict[str, dict[str, float]]:
    alive = {node["NodeID"]: node["Resources"] for node in ray.nodes() if node["Alive"]}
    return {node: resources for node, resources in alive.items() if resources.get("CPU", 0) >= 1}
