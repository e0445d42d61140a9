"""What a run's `seconds` count. Each burner uses a known CPU time, whatever the machine's load."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from antjam.core import solve
from antjam.core.algorithms import Algorithm
from antjam.core.environments import CyclicTraffic, Environment
from antjam.core.stopwatch import starting_helpers
from tests.core.samples import scattered

WORK = 0.15
BURNER = f"""
import sys, time
for _ in sys.stdin:
    until = time.process_time() + {WORK}
    while time.process_time() < until: pass
    print(flush=True)
"""
PROGRAM = [sys.executable, "-I", "-S", "-c", BURNER]
TRAFFIC = CyclicTraffic(scattered(6), m=0.5)


def burn():
    until = time.thread_time() + WORK
    while time.thread_time() < until:
        pass


def burn_in_a_program():
    subprocess.run(PROGRAM, input=b"\n", capture_output=True, check=True)


def seconds(work=lambda: None, *, environment=TRAFFIC, measuring=None, calling=lambda: None):
    class Idle(Algorithm):
        def start(self, landscape, seed):
            self.landscape = landscape
            work()

        def search(self, trace):
            calling()
            trace[:] = self.landscape.tour_cost(range(6))
            return np.arange(6)

        def population(self):
            measuring()
            return [np.arange(6)]

    iterations = 1 if measuring is burn else 50
    return solve(
        environment, Idle(), f=50, iterations=iterations, diversity=bool(measuring)
    ).seconds


def once(seconds):
    return WORK <= seconds < 1.9 * WORK


def test_a_program_that_has_ended_counts():
    assert once(seconds(burn_in_a_program))


def test_a_program_that_serves_run_after_run_counts_in_each():
    servers = []

    def ask():
        if not servers:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            servers.append(subprocess.Popen(PROGRAM, bufsize=0, **pipes))
        servers[0].stdin.write(b"\n")
        servers[0].stdout.readline()

    times = [seconds(ask), seconds(ask)]
    servers[0].communicate()
    assert all(map(once, times))


def test_a_pool_of_threads_counts_in_each_run():
    with ThreadPoolExecutor(1) as pool:
        assert all(once(seconds(lambda: pool.submit(burn).result())) for _ in range(2))


def test_a_pool_that_a_plugin_starts_as_it_loads_counts():
    with ThreadPoolExecutor(1) as pool:
        with starting_helpers():
            pool.submit(threading.get_ident).result()
        assert once(seconds(lambda: pool.submit(burn).result()))


def test_the_threads_of_the_program_around_do_not_count():
    with ThreadPoolExecutor(1) as theirs:
        theirs.submit(threading.get_ident).result()
        assert seconds(lambda: theirs.submit(burn).result()) < WORK / 2


@pytest.mark.parametrize("work", [burn, burn_in_a_program])
def test_an_environments_work_does_not_count(work):
    class Slow(Environment):
        def costs(self, period):
            work()
            return self.instance.distances()

    assert seconds(environment=Slow(scattered(6))) < WORK / 2


def test_measuring_diversity_does_not_count():
    assert once(seconds(burn, measuring=burn))


def test_nor_do_the_further_calls_that_measuring_needs():
    def call():
        until = time.thread_time() + WORK / 50
        while time.thread_time() < until:
            pass

    assert seconds(measuring=lambda: None, calling=call) < WORK / 2
