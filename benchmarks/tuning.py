"""`antjam tune` beside irace and random search, and its overhead.

irace comes from Debian's r-cran-irace. R asks this process for each run, so that none pays a start.
"""

import argparse
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

from antjam.core import load_instance, solve
from antjam.core.algorithms import ALGORITHMS
from antjam.core.environments import CyclicTraffic
from antjam.orchestration import load_runs
from antjam.orchestration.config.compose import load_tuning
from antjam.orchestration.execution.executor import open_executor
from antjam.orchestration.store import Store
from antjam.orchestration.terminal import Messages
from antjam.orchestration.tuning.tune import Tuning, race_all
from benchmarks.commands import cores, wall_seconds
from benchmarks.harness import show

TRAINING, TEST = ("eil76", "kroA100"), ("eil51", "kroA150")
F, M, PERIODS, TEST_SEEDS = 500, 0.25, 8, 50
_SHARED = {"alpha": (0.5, 3.0), "beta": (1.0, 10.0), "q0": (0.0, 0.95), "ants": (10, 50)}
SPACES: dict[str, dict[str, tuple[Any, Any]]] = {
    "saco": _SHARED | {"rho": (0.01, 0.99)},
    "miaco": _SHARED | {"immigrants": (0, 6)},
}
_IRACE = """
library(irace)
words <- commandArgs(TRUE); input <- file("stdin", "r")
runner <- function(experiment, scenario) {
  cat("RUN", experiment$instance, experiment$seed, unlist(experiment$configuration), "\\n")
  flush(stdout())
  list(cost = as.numeric(readLines(input, 1)))
}
space <- readParameters(text = words[1])
defaults <- as.data.frame(as.list(setNames(as.numeric(strsplit(words[2], " ")[[1]]), space$names)))
best <- irace(defaultScenario(list(
  targetRunner = runner, instances = strsplit(words[3], " ")[[1]], initConfigurations = defaults,
  maxExperiments = as.integer(words[4]), seed = as.integer(words[5]), logFile = "")), space)
cat("BEST", unlist(best[1, space$names]), "\\n")
"""

Values = dict[str, float]
_load = cache(load_instance)


def cost(name: str, values: Values, instance: str, seed: int) -> float:
    traffic, algorithm = CyclicTraffic(_load(instance), m=M, seed=seed), ALGORITHMS[name](**values)
    run = solve(traffic, algorithm, f=F, f_unit="evaluations", periods=PERIODS, seed=seed)
    return run.offline_performance


def ours(name: str, runs: int, seed: int) -> Values:
    spaces = [f"params.{name}.{key}=interval{ends}" for key, ends in SPACES[name].items()]
    grid = [f"instances=[{','.join(TRAINING)}]", f"f={F}", f"m={M}", f"periods={PERIODS}"]
    settings = [
        f"algorithms={name}",
        "f_unit=evaluations",
        f"tune.runs={runs}",
        f"tune.seed={seed}",
    ]
    tuning = Tuning(load_tuning([*grid, *spaces, *settings, "executor=inline"]))
    with tempfile.TemporaryDirectory() as folder, open_executor(tuning.config.executor) as executor:
        race_all(tuning.entrants, Store(folder), executor, Messages(quiet=True))
    return tuning.entrants[0].race.ranked[0].values


def ours_with_half(name: str, runs: int, seed: int) -> Values:
    return ours(name, runs // 2, seed)


def irace(name: str, runs: int, seed: int) -> Values:
    space = SPACES[name]
    kinds = {int: "i", float: "r"}
    text = "\n".join(f'{key} "" {kinds[type(ends[0])]} {ends}' for key, ends in space.items())
    start = " ".join(str(value) for value in defaults(name, runs, seed).values())
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder, "tune.R")).write_text(_IRACE)
        words = ["Rscript", str(script), text, start, " ".join(TRAINING), str(runs), str(seed + 1)]
        pipe = subprocess.PIPE
        with subprocess.Popen(words, stdin=pipe, stdout=pipe, text=True, cwd=folder) as r:
            for kind, *rest in filter(None, map(str.split, r.stdout or ())):
                if kind == "BEST":
                    return dict(zip(space, map(float, rest), strict=True))
                if kind == "RUN":
                    values = dict(zip(space, map(float, rest[2:]), strict=True))
                    print(cost(name, values, rest[0], int(rest[1])), file=r.stdin, flush=True)
    raise SystemExit("irace gave no result")


def random_search(name: str, runs: int, seed: int) -> Values:
    """The defaults and uniform draws meet the same ten runs."""
    random = np.random.default_rng(seed)
    blocks = list(product(TRAINING, random.integers(10**6, 10**9, 5).tolist()))
    candidates = [defaults(name, runs, seed)] + [
        {
            key: int(random.integers(low, high + 1))
            if type(low) is int
            else random.uniform(low, high)
            for key, (low, high) in SPACES[name].items()
        }
        for _ in range(runs // len(blocks) - 1)
    ]
    return min(candidates, key=lambda c: sum(np.log(cost(name, c, *block)) for block in blocks))


def defaults(name: str, *_: int) -> Values:
    return {key: getattr(ALGORITHMS[name](), key) for key in SPACES[name]}


TUNERS = (irace, ours, ours_with_half, random_search, defaults)


def _tested(tuner: Any, name: str, runs: int, seed: int) -> float:
    values = tuner(name, runs, seed)
    return float(
        np.mean([np.log(cost(name, values, *b)) for b in product(TEST, range(TEST_SEEDS))])
    )


def quality(runs: int, seeds: range) -> None:
    jobs = list(product(TUNERS, SPACES, [runs], seeds))
    with ProcessPoolExecutor(cores(), get_context("spawn")) as pool:
        logs = np.reshape(list(pool.map(_tested, *zip(*jobs, strict=True))), (-1, 2, len(seeds)))
    above = 100 * np.expm1(logs - logs[0].mean(axis=1, keepdims=True))
    rows = [
        [tuner.__name__, *(f"{own.mean():+.2f} ± {own.std(ddof=1):.2f}" for own in both)]
        for tuner, both in zip(TUNERS, above, strict=True)
    ]
    show(f"Test cost in percent above irace's, with {runs:,} runs: mean ± SD", ("", *SPACES), rows)


def overhead(runs: int) -> None:
    spaces = [f"params.{n}.{k}=interval{ends}" for n in SPACES for k, ends in SPACES[n].items()]
    words = ["tune", "instances=kroA200", "algorithms=[saco,miaco]", "f_unit=evaluations", "f=2500"]
    words += ["m=0.25", "periods=4", f"tune.runs={runs}", *spaces]
    with tempfile.TemporaryDirectory() as folder:
        wall = wall_seconds(Path(folder), *words)
        seconds = load_runs(Path(folder, "results/tune"), columns=["seconds"]).seconds
    print(
        f"{len(seconds):,} runs of {1000 * seconds.mean():.0f} ms in {wall:.0f} s on {cores()} "
        f"cores: wall × cores / CPU = {wall * cores() / seconds.sum():.2f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tuning", description=__doc__)
    parser.add_argument("part", choices=("quality", "overhead"))
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0, help="of the five tuner seeds")
    options = parser.parse_args()
    if options.part == "quality":
        quality(options.runs, range(options.first_seed, options.first_seed + 5))
    else:
        overhead(options.runs)
