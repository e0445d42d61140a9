"""The paper's grid against another release, run by run, as a machine's pace drifts."""

import json
import subprocess
import sys
from contextlib import ExitStack
from itertools import product
from pathlib import Path

import numpy as np

from antjam.orchestration.config import load_config
from benchmarks.harness import Settings, show, spread

SEEDS = 3  # of each cell, in each repeat

# It times from outside, since releases differ in what a run's own `seconds` hold.
_RUNNER = """
import json, sys, time
from antjam.core import load_instance, solve
from antjam.core.algorithms import ALGORITHMS
from antjam.core.environments import CyclicTraffic

for line in sys.stdin:
    instance, f, m, name, iterations, seed = json.loads(line)
    sides = CyclicTraffic(load_instance(instance), m=m), ALGORITHMS[name]()
    started = time.thread_time()
    run = solve(*sides, f=f, iterations=iterations, seed=seed)
    print(time.thread_time() - started, run.seconds, run.offline_performance, flush=True)
"""


def cells(settings: Settings) -> None:
    """the CPU time of the paper's cells against another release's, taking turns run by run"""
    assert settings.release
    paper = load_config([])
    grid = list(product(paper.instances, paper.f, paper.m, paper.algorithms))
    pythons = Path(sys.executable), settings.release.with_name("python")
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 1}
        runners = [
            stack.enter_context(subprocess.Popen([python, "-Pc", _RUNNER], text=True, **pipes))
            for python in pythons
        ]
        for runner, name in product(runners, paper.algorithms):
            _ask(runner, *grid[0][:3], name, 2 * max(paper.f), 0)  # loads the kernels
        times = np.zeros((settings.few_repeats, len(grid), 2, 3))
        for repeat, (at, cell), seed in product(range(len(times)), enumerate(grid), range(SEEDS)):
            for side in (0, 1) if (at + seed) % 2 else (1, 0):
                run = *cell, settings.iterations, repeat * SEEDS + seed
                times[repeat, at, side] += _ask(runners[side], *run)

    rows = []
    for name in (*paper.instances, "all"):
        own = times[:, [name in (cell[0], "all") for cell in grid]]
        whole, seconds, _ = (own[:, :, 0].sum(axis=1) / own[:, :, 1].sum(axis=1)).T
        same = (own[:, :, 0, 2] == own[:, :, 1, 2]).all()
        rows.append([name, spread(whole, 3), spread(seconds, 3), "yes" if same else "no"])
    columns = "", "whole runs", "their `seconds`", "same results"
    show(f"CPU time against the other release's, {SEEDS} seeds a cell", columns, rows)


def _ask(runner: subprocess.Popen[str], *run: object) -> list[float]:
    assert runner.stdin
    assert runner.stdout
    print(json.dumps(run), file=runner.stdin)
    if not (answer := runner.stdout.readline()):
        raise SystemExit(f"the run {run} failed")
    return list(map(float, answer.split()))
