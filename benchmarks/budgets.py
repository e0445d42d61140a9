"""What the clock costs, and how far the optima are proven."""

import time
from itertools import product
from unittest.mock import patch

import numpy as np

from antjam.core import load_instance, solve
from antjam.core.algorithms import MIACO, SACO, Algorithm
from antjam.core.environments import CyclicTraffic, Environment
from antjam.core.optimum import bracket
from antjam.core.searcher import Searcher
from benchmarks.harness import Settings, show, spread

PERIODS, SECONDS = 200, 10


def clock(settings: Settings) -> None:
    """the CPU time that the clock adds to periods of 1 ms"""
    rows = []
    for name, algorithm in product(("eil76", "kroA200"), (SACO(), MIACO())):
        traffic = CyclicTraffic(load_instance(name), m=0.25)
        added = [_added_by_the_clock(traffic, algorithm) for _ in range(settings.repeats)]
        rows.append([f"{name}, {algorithm.name}", *map(spread, np.transpose(added))])
    columns = ("", "added to the run, %", "taken from the budget, %")
    show("Periods of 1 ms, against as many iterations that are counted", columns, rows)


def _added_by_the_clock(environment: Environment, algorithm: Algorithm) -> np.ndarray:
    """Return the time outside the algorithm's calls, and that of the further calls themselves."""
    with patch.object(Searcher, "search", autospec=True, side_effect=Searcher.search) as search:
        solve(environment, algorithm, f=1, f_unit="milliseconds", periods=PERIODS)
    f = max(1, round(sum(call.args[1] for call in search.call_args_list) / PERIODS))
    outside = []
    for unit in ({"f": 1, "f_unit": "milliseconds"}, {"f": f}):
        started = time.thread_time()
        run = solve(environment, algorithm, periods=PERIODS, **unit)
        outside.append(time.thread_time() - started - run.seconds)
    algorithm.start(environment.landscape(0), 0)
    nothing, started = np.empty(0), time.thread_time()
    for _ in range(search.call_count - PERIODS):
        algorithm.search(nothing)
    seconds = np.array([outside[0] - outside[1], time.thread_time() - started])
    return 100 * seconds / (PERIODS / 1000)


def optima(_: Settings) -> None:
    """the brackets of the 48 states of the paper's grid"""
    rows = []
    for name in ("eil76", "kroA200", "att532"):
        widths, times = [], []
        for m, period in product((0.1, 0.25, 0.5, 0.75), range(4)):
            landscape = CyclicTraffic(load_instance(name), m=m).landscape(period)
            bracket(landscape, 1e-3)  # compiles
            started = time.thread_time()
            found = bracket(landscape, SECONDS)
            times.append(time.thread_time() - started)
            widths.append(100 * (found.upper / found.lower - 1))
        rows.append([name, str(widths.count(0)), f"{max(widths):.2f}", spread(times)])
    columns = ("", "proven, of 16", "widest bracket, %", "CPU seconds")
    show(f"The paper's states, with {SECONDS} s for each", columns, rows)
