"""What the scheduler asks of Ray, seen from a pool that answers at once."""

import pickle

import numpy as np
import pytest

from antjam.core import InputError
from antjam.orchestration.config import load_config
from antjam.orchestration.errors import StoppedError
from antjam.orchestration.execution import ray_executor
from antjam.orchestration.execution.executor import open_executor
from antjam.orchestration.execution.retries import RayGoneError
from antjam.orchestration.execution.scheduler import Scheduler
from antjam.orchestration.grid.expand import expand


class Pools:
    """Stands in for Ray's tasks. A replicate takes 10 ms on eil76 at 1,000 iterations."""

    cpus = 3

    def __init__(self):
        self.tasks, self.flying, self.rows, self.failures = [], [], [], []
        self.shared = {}
        self.openings = []  # what the first tries to connect meet
        self.answer = self.done
        self.most_in_flight = 0

    def __call__(self, address, cpus, time_limit, cache):
        self.fault = self.openings.pop(0) if self.openings else None
        return Scheduler(self, cpus, time_limit)

    def __len__(self):
        return len(self.flying)

    def submit(self, task, time_limit):
        if self.fault:
            raise self.fault
        self.shared |= {id(array): array for array in task.work.arrays}
        setup = pickle.loads(task.work.pickled, buffers=task.work.arrays)
        self.flying.append((task, self.answer(setup, task)))
        self.tasks.append((setup, task))
        self.most_in_flight = max(self.most_in_flight, len(self))

    def ended(self):
        task, result = self.flying.pop(0)
        if isinstance(result, Exception):
            raise result
        yield task, result

    def warnings(self):
        return []

    def cancel(self):
        self.flying.clear()

    def done(self, setup, task, count=None):
        rows = [pickle.dumps({"key": setup.replicate(seed).key}) for seed in task.seeds]
        return rows[:count], 0.01 * setup.steps / (76 * 25_000)

    def run(self, *overrides):
        base = ["instances=eil76", "f=20", "m=0.5", "algorithms=paco", "executor=cluster"]
        (grid,) = expand(load_config([*base, *overrides]))
        with open_executor(grid.config.executor) as executor:
            for replicate, outcome in executor.run(list(grid.replicates())):
                if isinstance(outcome, str):
                    self.failures.append(replicate.failure(outcome))
                else:
                    self.rows.append(outcome)
        ended = sorted(record["key"] for record in self.rows + self.failures)
        assert ended == sorted(replicate.key for replicate in grid.replicates())


@pytest.fixture
def pools(monkeypatch):
    monkeypatch.setattr(ray_executor, "RayDriver", pools := Pools())
    return pools


@pytest.mark.parametrize(("cpus", "bound"), [("null", 2 * 3), (2, 2)])
def test_tasks_in_flight_are_bounded_by_the_cores(pools, cpus, bound):
    pools.run("seeds=500", f"executor.cpus={cpus}")
    assert pools.most_in_flight == bound


def test_long_replicates_go_first_and_alone_and_short_ones_in_batches(pools):
    pools.run("seeds=400", "iterations=[1000,100000]")
    order = [(setup.iterations, len(task.seeds)) for setup, task in pools.tasks]
    assert order[:400] == [(100_000, 1)] * 400
    assert order[400] in [(1000, 50), (1000, 51)]  # 0.5 s of work
    assert order[-6:] == [(1000, 1)] * 6  # so that all cores finish together


def test_what_a_batch_left_undone_runs_later(pools):
    pools.answer = lambda setup, task: pools.done(setup, task, count=2)
    pools.run("seeds=100")
    assert max(len(task.seeds) for _, task in pools.tasks) > 2


def test_a_replicate_that_keeps_losing_its_worker_fails_alone(pools):
    pools.answer = lambda setup, task: (
        "out of memory" if 50 in task.seeds else pools.done(setup, task)
    )
    pools.run("seeds=100")
    ((seed, error),) = [(failure["seed"], failure["error"]) for failure in pools.failures]
    assert (seed, error) == (50, "Crash: its worker died 4 times. out of memory")


def test_a_large_matrix_is_sent_once_for_all_set_ups(pools, tmp_path):
    np.save(tmp_path / "roads.npy", 1 + np.random.default_rng(0).random((200, 200)))
    pools.run(f"instances={tmp_path / 'roads.npy'}", "algorithms=[saco,paco]", "m=[0.1,0.5]")
    assert [array.nbytes for array in pools.shared.values()] == [200 * 200 * 8]
    assert max(len(task.work.pickled) for _, task in pools.tasks) < 10_000


def test_a_passing_failure_to_connect_is_retried(pools):
    pools.openings = [RayGoneError("Starting Ray client server failed", passing=True)] * 3
    pools.run("seeds=3")
    assert len(pools.rows) == 3


@pytest.mark.parametrize(("passing", "tries"), [(True, 4), (False, 1)])
def test_a_lasting_failure_to_connect_ends_the_run(pools, passing, tries):
    pools.openings = [RayGoneError("no way in", passing)] * 10
    with pytest.raises(InputError, match="no way in"):
        pools.run()
    assert len(pools.openings) == 10 - tries


def test_tasks_of_a_lost_connection_run_again(pools):
    pools.answer = lambda setup, task: (
        RayGoneError("lost", passing=True) if len(pools.tasks) == 8 else pools.done(setup, task)
    )
    pools.run("seeds=20")
    assert not pools.failures
    assert sum(len(task.seeds) for _, task in pools.tasks) > 20


def test_a_cluster_that_goes_for_good_stops_the_run_after_its_finished_rows(pools):
    def answer(setup, task):
        if len(pools.tasks) < 2:
            return pools.done(setup, task)
        pools.openings = [RayGoneError("no Ray answers")] * 10
        return RayGoneError("lost", passing=True)

    pools.answer = answer
    with pytest.raises(StoppedError, match="no Ray answers"):
        pools.run("seeds=20")
    assert len(pools.rows) == 2
