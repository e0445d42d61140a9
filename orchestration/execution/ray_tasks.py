"""Batches as Ray tasks: where they may run, and how they end. The process is connected to Ray."""

import time
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import ray
from ray import cloudpickle
from ray.exceptions import LocalRayletDiedError, RayError

from antjam.orchestration.execution import shipping
from antjam.orchestration.execution.batching import Batch
from antjam.orchestration.execution.ray_internals import no_new_ray
from antjam.orchestration.execution.retries import NoFitNodeError, RayGoneError, describe

# Smaller needs go undeclared and larger ones are rounded, as each size has its own queue in Ray.
MEMORY_UNIT = 128 << 20
POLL_SECONDS = 1.0  # between two looks at the nodes
# Ray does not tell a task that waits from one that runs, so a silence this long is reported.
SILENCE_SECONDS = 30.0

# The outcomes of a batch's first seeds and the seconds of each; why its worker died; or None if
# it never began.
Result = tuple[list[bytes], float] | str | None


class _Flight(NamedTuple):
    batch: Batch
    memory: int  # that it asked for
    is_choosy: bool  # it avoids the nodes that have declined its kind


class RayTasks:
    """Workers of our own run in the user's `place`. On this machine alone, they need no code."""

    def __init__(self, place: dict[str, Any], *, is_alone: bool) -> None:
        self._is_alone = is_alone
        self._terms = place if is_alone else place | shipping.terms()
        with _connected():
            self._code = b"" if is_alone else ray.put(shipping.pack())
        cloudpickle.register_pickle_by_value(shipping)
        # The scheduler retries, since it splits the batch first.
        self._function: Any = ray.remote(num_cpus=1, max_retries=0)(shipping.run_batch)
        self._flying: dict[Any, _Flight] = {}
        self._arrays: dict[int, Any] = {}
        self._nodes: dict[str, dict[str, float]] = {}
        self._unfit: dict[str, str] = {}
        self._declined: dict[Hashable, set[str]] = defaultdict(set)  # the nodes, by kind of work
        self._warnings: list[str] = []
        self._call_for_nodes: Any = None
        self._polled, self._last_end, self._patience = -POLL_SECONDS, 0.0, SILENCE_SECONDS

    def __len__(self) -> int:
        return len(self._flying)

    @property
    def cpus(self) -> int:
        return sum(int(node["CPU"]) for node in self._fit())

    def submit(self, batch: Batch, time_limit: float | None) -> None:
        work, options = batch.work, dict[str, Any]()
        # What every node has declined runs anywhere, and is recorded as failed.
        may_decline = not self._is_alone and self._is_wanted(work.kind)
        if avoided := {*self._unfit, *(self._declined[work.kind] if may_decline else ())}:
            options["label_selector"] = {"ray.io/node-id": f"!in({','.join(sorted(avoided))})"}
        if work.memory_bytes > MEMORY_UNIT:
            memory = -(-work.memory_bytes // MEMORY_UNIT) * MEMORY_UNIT
            # More than any node has would wait for ever; this gets the largest node to itself.
            options["memory"] = min(memory, self._most_memory())
        if not self._flying:
            self._last_end = time.monotonic()
        with _connected():
            self._arrays |= {id(a): ray.put(a) for a in work.arrays if id(a) not in self._arrays}
            arrays = [self._arrays[id(array)] for array in work.arrays]
            function = self._function.options(**options) if options else self._function
            how = batch.seeds, bool(time_limit or batch.losses), time_limit, may_decline
            reference = function.remote(self._terms, self._code, how, work.pickled, *arrays)
        self._flying[reference] = _Flight(batch, options.get("memory", 0), may_decline)

    def ended(self) -> Iterator[tuple[Batch, Result]]:
        """Wait a moment, and yield the batches that are no longer Ray's."""
        with _connected():
            if time.monotonic() > self._polled + POLL_SECONDS:
                yield from self._look_at_nodes()
            elif not self._flying:
                time.sleep(0.1)
            for reference in ray.wait(list(self._flying), timeout=0.1)[0] if self._flying else ():
                self._last_end = time.monotonic()
                batch = self._flying.pop(reference).batch
                yield batch, self._result(reference, batch.work.kind)

    def warnings(self) -> list[str]:
        warnings, self._warnings = self._warnings, []
        return warnings

    def cancel(self) -> None:
        for reference in filter(None, [*self._flying, self._call_for_nodes]):
            with suppress(RayGoneError), _connected():
                ray.cancel(reference, force=True)  # nothing less stops a jitted loop
        self._flying, self._arrays, self._call_for_nodes = {}, {}, None

    def _result(self, reference: Any, kind: Hashable) -> Result:
        try:
            is_fit, answer = ray.get(reference)
        except LocalRayletDiedError:
            raise
        except RayError as error:
            return describe(error)
        if is_fit:
            return answer
        node, host, reason, is_for_all = answer
        if not is_for_all:
            text = f"The worker on {host} (node {node[:8]}) cannot do some of the work: {reason}."
            is_news = not any(node in nodes for nodes in self._declined.values())
            self._warnings += [f"{text} Any other node will try it."] * is_news
            self._declined[kind].add(node)
            return None
        is_news = node not in self._unfit
        self._unfit[node] = f"The worker on {host} (node {node[:8]}) is unfit: {reason}."
        if not self._fit():
            raise NoFitNodeError(
                f"no node is fit to run the grid. {' '.join(self._unfit.values())}"
            )
        self._warnings += [f"{self._unfit[node]} Going on without that node."] * is_news
        return None

    def _look_at_nodes(self) -> Iterator[tuple[Batch, None]]:
        """Take back the tasks that no node can hold any more, and say what the others wait for."""
        alive = {node["NodeID"]: node["Resources"] for node in ray.nodes() if node["Alive"]}
        self._nodes = {node: own for node, own in alive.items() if own.get("CPU", 0) >= 1}
        self._polled = time.monotonic()
        for reference, (batch, memory, is_choosy) in list(self._flying.items()):
            if memory > self._most_memory() or (is_choosy and not self._is_wanted(batch.work.kind)):
                ray.cancel(reference, force=True)
                del self._flying[reference]
                yield batch, None
        if self.cpus:
            self._call_for_nodes = None
        elif not self._call_for_nodes:  # only a waiting task makes an autoscaler add one
            self._call_for_nodes = ray.remote(num_cpus=1)(lambda: None).remote()
            self._warnings.append("The cluster has no core for us; waiting for a node to join.")
        if self._flying and not self._is_alone and self._polled > self._last_end + self._patience:
            self._warnings.append(self._silence())
            self._patience *= 2

    def _silence(self) -> str:
        free, memory = ray.available_resources(), max(own.memory for own in self._flying.values())
        return (
            f"No run has ended for {self._patience:.0f} s. Our tasks are running, or waiting for a "
            f"core{f' and {memory / 2**30:.1f} GiB' if memory else ''} each; the cluster has "
            f"{free.get('CPU', 0):.0f} of {self.cpus} cores and "
            f"{free.get('memory', 0) / 2**30:.1f} GiB free."
        )

    def _is_wanted(self, kind: Hashable) -> bool:
        """Whether a fit node is left that has not declined such work, if any has."""
        declined = self._declined[kind]
        return not declined or bool(self._nodes.keys() - self._unfit.keys() - declined)

    def _most_memory(self) -> int:
        return int(max((node.get("memory", 0) for node in self._fit()), default=0))

    def _fit(self) -> list[dict[str, float]]:
        return [resources for node, resources in self._nodes.items() if node not in self._unfit]


@contextmanager
def _connected() -> Iterator[None]:
    """Ray has no one class for a lost connection, so any error that is no task's counts as one."""
    try:
        with no_new_ray():
            yield
    except NoFitNodeError:
        raise
    except Exception as error:
        raise RayGoneError(f"lost the connection to Ray: {describe(error)}", passing=True) from None
