"""What a large instance costs in time per ant step and in memory."""

import re
import resource
from pathlib import Path

import numpy as np

from antjam.core import load_instance
from antjam.core.algorithms import MIACO
from antjam.core.environments import CyclicTraffic
from benchmarks.harness import Settings, in_new_process, show, spread, timed

F, M = 100, 0.25


def large(settings: Settings) -> None:
    """MIACO's time per ant step and peak memory, on 5,915 cities against 532"""
    files = [settings.file_of(name) for name in ("att532", "rl5915")]
    _run(files[0], 1, 0)  # fills the cache, as compiling takes more memory than running
    runs = np.array(
        [
            [in_new_process(_run, file, settings.iterations, seed) for file in files]
            for seed in range(settings.few_repeats)
        ]
    )
    rows = [
        [file.stem, spread(ns), spread(ns / runs[:, 0, 0], 2), spread(peak, 0), spread(cost, 0)]
        for file, (ns, cost, peak) in zip(files, runs.transpose(1, 2, 0), strict=True)
    ]
    show(
        f"MIACO in cyclic traffic (f={F}, m={M}), each run in a process of its own",
        ("", "ns per ant step", "against att532", "peak memory, MB", "offline performance"),
        rows,
    )


def _run(file: Path, iterations: int, seed: int) -> tuple[float, float, float]:
    sample = timed(CyclicTraffic(load_instance(file), m=M), MIACO(), F, iterations, seed)
    return *sample, _peak_bytes() / 1e6


def _peak_bytes() -> int:
    # On Linux, getrusage would report the peak of the parent process if that is higher.
    status = Path("/proc/self/status")
    if status.exists() and (match := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return int(match[1]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
