"""Wall time of whole commands, as a user meets it."""

import os
import subprocess
import sys
import time
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil
from numba.core import event

from antjam.core.algorithms import ALGORITHMS
from antjam.core.environments import ENVIRONMENTS
from antjam.orchestration import load_runs, run_experiment
from antjam.orchestration.config import load_config
from antjam.orchestration.grid.expand import expand
from benchmarks.harness import Settings, in_new_process, show, spread

_TINY = ["instances=eil76", "f=2", "m=0.5", "iterations=4", "seeds=2", "executor=inline"]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else psutil.cpu_count() or 1


def grid(settings: Settings) -> None:
    """the paper's grid: its replicates' CPU time, and wall time times cores against that"""
    programs, runs = _programs(settings), []
    for name, program in programs.items():
        wall_seconds(settings.scratch, *_TINY, f"output=warm-{name}", program=program)
    for repeat, (name, program) in product(range(settings.few_repeats), programs.items()):
        output = settings.scratch / f"grid-{name}{repeat}"
        words = (f"iterations={settings.iterations}", f"executor.cpus={cores()}")
        wall = wall_seconds(settings.scratch, *words, f"output={output.name}", program=program)
        runs.append((wall, load_runs(output)["seconds"].sum()))
    walls, cpus = np.reshape(runs, (-1, len(programs), 2)).T
    sides = list(zip(programs, walls, cpus, strict=True))
    whole = cpus[0] * _whole_over_seconds(settings.iterations)
    sides.insert(1, ("this, counting its checks", walls[0], whole))
    show(
        f"The paper's grid on {cores()} cores, with a warm cache, report included",
        ("", "wall, s", "replicates' CPU, s", "against the last", "wall × cores / CPU"),
        [
            [
                name,
                *map(spread, (wall, cpu)),
                spread(cpu / cpus[-1], 3),
                spread(cores() * wall / cpu, 3),
            ]
            for name, wall, cpu in sides
        ],
    )


def _whole_over_seconds(iterations: int) -> float:
    """Time a whole replicate of each cell, as 1.0 does, against its `seconds`."""
    (paper,) = expand(load_config([f"iterations={iterations}"]))
    for setup in {setup.kind: setup for setup in paper.setups}.values():
        setup.run(0)  # loads the kernels
    started = time.thread_time()
    seconds = sum(setup.run(0)["seconds"] for setup in paper.setups)
    return (time.thread_time() - started) / seconds


def first_run(settings: Settings) -> None:
    """antjam route on 100 stops and experiment=quick, on a cold cache"""
    stops = settings.scratch / "stops.csv"
    np.savetxt(stops, np.random.default_rng(0).random((100, 2)), delimiter=",")
    commands = {"route": (None, ["route", str(stops)])}
    commands |= {f"quick, {n}": (p, ["experiment=quick"]) for n, p in _programs(settings).items()}
    times = []
    for repeat, (name, (program, words)) in product(range(settings.few_repeats), commands.items()):
        (folder := settings.scratch / f"first-{name}{repeat}").mkdir()
        with patch.dict(os.environ, ANTJAM_CACHE_DIR=str(folder / "cache")):
            times.append(wall_seconds(folder, *words, program=program))
    walls = np.reshape(times, (-1, len(commands))).T
    rows = [
        [name, spread(wall), spread(wall / walls[-1], 2)]
        for name, wall in zip(commands, walls, strict=True)
    ]
    show("On a cold cache", ("", "wall, s", "against the last"), rows)


def _programs(settings: Settings) -> dict[str, Path | None]:
    return {"this": None} | ({"release": settings.release} if settings.release else {})


def startup(settings: Settings) -> None:
    """the time to answer --help, list and a config error"""
    rows = []
    for word, status in (("--help", 0), ("list", 0), ("m=1.5", 2), ("algorithms=micao", 2)):
        times = [
            wall_seconds(settings.scratch, word, status=status) for _ in range(settings.repeats)
        ]
        rows.append([f"antjam {word}", spread(times, 2)])
    show("Start-up", ("", "wall, s"), rows)


def compilation(settings: Settings) -> None:
    """what a first and a second run compile, starting from an empty cache"""
    rows = [
        [name, *in_new_process(_compiled, settings.scratch / "cache", settings.scratch / name)]
        for name in ("first", "second")
    ]
    columns = ("run", "functions compiled", "wall, s")
    show("A tiny inline grid of all algorithms, in all environments but replay", columns, rows)


def _compiled(cache: Path, output: Path) -> tuple[str, str]:
    os.environ["ANTJAM_CACHE_DIR"] = str(cache)
    axes = {"algorithms": ALGORITHMS, "environments": sorted(ENVIRONMENTS.keys() - {"replay"})}
    overrides = [f"{axis}=[{','.join(names)}]" for axis, names in axes.items()]
    overrides += [*_TINY, "report.figures=false", f"output='{output}'"]
    started = time.perf_counter()
    with event.install_recorder("numba:compile") as recorder:
        failures = run_experiment(overrides, progress=False).failures
    if len(failures):
        raise SystemExit(f"a run failed:\n{failures['error'].iloc[0]}")
    compiled = sum(happened.is_start for _, happened in recorder.buffer)
    return str(compiled), f"{time.perf_counter() - started:.1f}"


def wall_seconds(folder: Path, *words: str, status: int = 0, program: Path | None = None) -> float:
    ours = [sys.executable, "-m", "antjam.orchestration"]
    command = [*([str(program)] if program else ours), *words]
    started = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode != status:
        raise SystemExit(f"antjam {' '.join(words)} exited with {done.returncode}:\n{done.stderr}")
    return time.perf_counter() - started
