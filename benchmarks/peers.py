"""Run the other programs, which the user builds, and read what they print."""

import os
import re
import resource
import shutil
import subprocess
from pathlib import Path

import numpy as np

from antjam.core import load_instance
from antjam.core.algorithms import SACO
from benchmarks.harness import ANTS, Sample

ACODTSP_TRIALS = 10  # fixed in its source, as are 25 ants, 20 candidates, beta = 5 and rho
ACODTSP_RHO = 0.8
ACODBGP_ANTS, ACODBGP_TRIALS, ACODBGP_ITERATIONS = 50, 30, 1000  # fixed in its source, as is EIACO

_ACODTSP_ALGORITHMS = {"saco": 1, "paco": 2}
_ACODTSP_WEIGHT_CHANGES = 2


def focusedaco(binary: Path, file: Path, iterations: int, seed: int, scratch: Path) -> Sample:
    """Run its MMAS as S-ACO is set.

    Its own clock leaves out its start but counts waiting for a core, so the lower of that and the
    CPU time of the process is taken.
    """
    ours, cities = SACO(), load_instance(file).size
    # It derives tau_min from n / 2 choices, not from the candidates. This p_best gives our limit.
    p = ours.p_best ** (1 / cities)
    min_to_max = (1 - p) / (p * (ours.candidates + 1) / 2)
    options = {
        "alg": "mmas",
        "problem": file,
        "ants": ANTS,
        "cand-list-size": ours.candidates,
        "beta": ours.beta,
        "rho": 1 - ours.rho,  # its rho is the share that stays
        "p-best": (1 + min_to_max * (cities / 2 - 1)) ** -cities,
        "gbest-as-source-prob": 1 / ours.best_every,
        "iterations": iterations,
        "local-search": 0,
        "threads": 1,
        "seed": seed + 1,  # 0 asks for a random one
        "picture": "false",
    }
    output, cpu = _run([binary, *(f"--{name}={value}" for name, value in options.items())], scratch)
    seconds = min(cpu, _number_after("execution time:", output))
    return Sample.of(seconds, cities, iterations, _number_after("final cost:", output))


def acodtsp(
    binary: Path, file: Path, algorithm: str, m: float, f: int, periods: int, scratch: Path
) -> Sample:
    """Take the CPU time of the whole process, whose ten trials dwarf its start."""
    shutil.copyfile(file, scratch / "cities.tsp")  # it builds the names of its logs from this one
    arguments = [
        "cities.tsp",
        _ACODTSP_WEIGHT_CHANGES,
        m,
        f,
        periods,
        _ACODTSP_ALGORITHMS[algorithm],
    ]
    output, cpu = _run([binary, *arguments], scratch)
    cost = _number_after("offline performance: << mean", output)
    return Sample.of(cpu / ACODTSP_TRIALS, load_instance(file).size, f * periods, cost)


def acodbgp(binary: Path, file: Path, m: float, f: int, scratch: Path) -> Sample:
    """Likewise for the program with vehicles, under random changes."""
    shutil.copyfile(file, scratch / "customers.vrp")
    output, cpu = _run([binary, "customers.vrp", 1, m, f], scratch)
    seconds = cpu / ACODBGP_TRIALS * ANTS / ACODBGP_ANTS
    return Sample.of(
        seconds, load_instance(file).size, ACODBGP_ITERATIONS, _number_after("Mean", output)
    )


def linkern(
    binary: Path, file: Path, seconds: float, seed: int, scratch: Path, *more: str
) -> float:
    """Its time bound leaves out reading the file and finding neighbours, which ours includes."""
    output, _ = _run([binary, "-s", seed + 1, "-t", seconds, "-R", 10**8, *more, file], scratch)
    return _number_after("Best cycle length:", output)


def gaeax(binary: Path, file: Path, seconds: int, seed: int, scratch: Path) -> float:
    """With its default of 100 tours and 30 children. It passes its bound by up to a second."""
    output, _ = _run([binary, file, 100, 30, -1, seconds, seed + 1], scratch)
    return min(map(float, re.findall(r"bestval = (\d+)", output)))


def linkern_from(
    binary: Path,
    costs: np.ndarray,
    tour: np.ndarray | None,
    seconds: float,
    seed: int,
    scratch: Path,
) -> np.ndarray:
    """Return its tour on a matrix, from a given one. It takes whole numbers, so of 5 digits."""
    header = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
    whole = costs if (costs % 1 == 0).all() else np.rint(costs * (1e5 / costs.max()))
    file, more = scratch / "state.tsp", ["-a", "10", "-o", "found.txt"]
    np.savetxt(file, whole, "%d", header=f"DIMENSION: {len(costs)}\n{header}", comments="")
    if tour is not None:
        np.savetxt(scratch / "start.txt", np.append(len(tour), tour), "%d")
    more += ["-I", "1"] if tour is None else ["-y", "start.txt"]
    linkern(binary, file, seconds, seed, scratch, *more)
    return np.loadtxt(scratch / "found.txt", int, skiprows=1)[:, 0]


def _run(command: list[object], folder: Path) -> tuple[str, float]:
    """Return what a program prints, and its CPU time."""
    words, one_thread = list(map(str, command)), os.environ | {"OMP_NUM_THREADS": "1"}
    before = _cpu_of_children()
    output = subprocess.check_output(words, cwd=folder, env=one_thread, text=True)
    return output, _cpu_of_children() - before


def _number_after(label: str, output: str) -> float:
    if not (match := re.search(rf"{label} (\S+)", output)):
        raise SystemExit(f'the program did not print "{label}"; it ended with:\n{output[-500:]}')
    return float(match[1])


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
