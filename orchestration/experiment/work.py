"""The one loop that drives an executor: for replicates, for optima, and for a tuning's rounds."""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Protocol, TypeVar

from antjam.orchestration.execution.executor import Executor
from antjam.orchestration.execution.worker import Outcome
from antjam.orchestration.experiment.forecast import Forecast
from antjam.orchestration.grid.task import AnyTask
from antjam.orchestration.store import Writer
from antjam.orchestration.terminal import Messages

T_co = TypeVar("T_co", covariant=True)


class Counted(Protocol[T_co]):
    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[T_co]: ...


def compute(
    tasks: Counted[AnyTask],
    executor: Executor,
    writer: Writer,
    messages: Messages,
    finish: Callable[[AnyTask, Outcome], Outcome],
    *,
    noun: str = "run",
    meanwhile: Callable[[], object] = lambda: None,
) -> list[str]:
    """Store each outcome as it comes and as `finish` leaves it. Return a line for each failure.

    `meanwhile` is called once the executor has begun.
    """
    errors, forecast, outcomes = [], Forecast(tasks), executor.run(tasks)
    with writer, closing(outcomes):
        meanwhile()
        with messages.progress(len(tasks), noun) as advance:
            for task, given in outcomes:
                if isinstance(outcome := finish(task, given), str):
                    errors.append(f"{task.describe()}: {outcome.splitlines()[0]}")
                    if record := task.failure(outcome):
                        writer.add_failure(record)
                else:
                    writer.add_row(outcome)
                    messages.warn_once(outcome.get("warnings", ()))
                seconds = 0.0 if isinstance(outcome, str) else outcome["seconds"]
                advance(forecast.share_done(task.setup, seconds))
    return errors
