"""What a large instance costs in time per ant step and in memory."""

import re
import resource
from pathlib import Path

import numpy as np

from antjam.core import load_instance
from antjam.core.algorithms import MIACO
from antjam.core.environments import CyclicTraffic, Environment, NodeChanges
from benchmarks.harness import Settings, in_new_process, show, spread, timed

F, M, ITERATIONS = 20, 0.25, 40


def large(settings: Settings) -> None:
    """MIACO's time per ant step and peak memory, from 5,915 to 85,900 cities"""
    files = [settings.file_of(name) for name in ("rl5915", "d18512", "pla85900")]
    iterations, rows = min(ITERATIONS, settings.iterations), []
    for kind in (CyclicTraffic, NodeChanges):
        _run(files[0], kind, 1, 0)  # fills the cache, as compiling takes more memory than running
        runs = np.array(
            [
                [in_new_process(_run, file, kind, iterations, seed) for file in files]
                for seed in range(settings.few_repeats)
            ]
        )
        rows += [
            [f"{kind.name}, {file.name}", spread(ns), spread(ns / runs[:, 0, 0], 2), spread(mb, 0)]
            for file, (ns, mb) in zip(files, runs.transpose(1, 2, 0), strict=True)
        ]
    show(
        f"MIACO, {iterations} iterations with f={F} and m={M}, each run in a process of its own",
        ("", "ns per ant step", "against the first", "peak memory, MB"),
        rows,
    )


def _run(file: Path, kind: type[Environment], iterations: int, seed: int) -> tuple[float, float]:
    sample = timed(kind(load_instance(file), m=M), MIACO(), F, iterations, seed)
    return sample.nanoseconds, _peak_bytes() / 1e6


def _peak_bytes() -> int:
    # On Linux, getrusage would report the peak of the parent process if that is higher.
    status = Path("/proc/self/status")
    if status.exists() and (match := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return int(match[1]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
