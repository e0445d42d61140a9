"""`antjam route` under the clock: against best values, plain annealing, and the mean matrix."""

# ruff: noqa: NPY002 (in a kernel, these are numba's own)

import csv
import re
import resource
import subprocess
import sys
import time
from pathlib import Path

import numba
import numpy as np

from antjam.core import Planner, Timetable
from benchmarks.harness import Settings, show

# Stops, departure and service. The data has 100 places and 12 slots of two hours, in days.
BEIJING = (
    (20, "07:00", 5),
    (40, "16:00", 5),
    (60, "05:00", 0),
    (80, "09:00", 2),
    (100, "06:00", 0),
)
ANNEALED = 20.0  # seconds


def adamo(settings: Settings) -> None:
    """the timed tour on the instances of Adamo et al."""
    assert settings.adamo
    rows = {}
    for row in csv.DictReader((settings.adamo / "best.csv").read_text().splitlines()):
        file, best = settings.adamo / f"{row['instance']}.npz", float(row["best_value"])
        costs = [
            [
                _route(file, seconds, "depart=00:00", "slot=15", f"seed={s}")[0]
                for s in range(settings.few_repeats)
            ]
            for seconds in (0.2, 2)
        ]
        rows[file.stem] = 100 * (np.mean(costs, axis=1) / best - 1)
    rows["mean, with no credit for less"] = np.clip(list(rows.values()), 0, None).mean(axis=0)
    lines = [[name, *(f"{value:z.3f}" for value in own)] for name, own in rows.items()]
    show("Percent above the listed best value", ("", "0.2 s", "2 s"), lines)


def beijing(settings: Settings) -> None:
    """the timed tour on Beijing's travel times, against plain annealing"""
    assert settings.beijing
    days, rows = np.loadtxt(settings.beijing, delimiter=",").reshape(100, 100, 12), []
    for size, depart, service in BEIJING:
        stops = np.random.default_rng(size).permutation(100)[:size]
        times = np.ascontiguousarray(1440 * days[np.ix_(stops, stops)].transpose(2, 0, 1))
        np.save(file := settings.scratch / "beijing.npy", times)
        ours, mean, _ = _route(file, 2, f"depart={depart}", "slot=120", f"service={service}")
        rival = _annealed(times, 120.0, 60.0 * int(depart[:2]), float(service))
        more = (f"{100 * (cost / ours - 1):+.2f}" for cost in (rival, mean))
        rows.append([str(size), f"{ours:,.1f}", *more])
    columns = ("stops", "antjam in 2 s", f"annealing in {ANNEALED:.0f} s", "on the mean matrix")
    show("Minutes, and the percent that others take more", columns, rows)


def timed_large(settings: Settings) -> None:
    """the timed tour with 1,000 stops and 24 slots"""
    random, hours = np.random.default_rng(0), np.arange(24)[:, None, None]
    points = 30 * random.random((1000, 2))
    central = np.exp(-((points - 15) ** 2).sum(axis=1) / 80)
    rush = np.exp(-(((hours - 8) / 1.5) ** 2)) + np.exp(-(((hours - 17) / 2) ** 2))
    times = np.hypot(*(points[:, None] - points).T) * (1 + rush * (central[:, None] + central))
    np.savez(
        file := settings.scratch / "large.npz", minutes=times * random.uniform(1, 1.15, times.shape)
    )
    ours, _, wall = _route(file, 10, "depart=06:00", "slot=60")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
    table = Timetable.load(file, slot=60)
    mean = Planner(table, depart="06:00").offer(Planner(table.mean).improve(30).names).cost
    columns = ("minutes", "the mean matrix's tour of 30 s", "wall time, s", "peak memory, MB")
    show("With seconds=10", columns, [[f"{value:,.1f}" for value in (ours, mean, wall, peak)]])


def _route(file: Path, seconds: float, *words: str) -> tuple[float, float, float]:
    """Return its total, that of its plan on the mean matrix, and the command's wall time."""
    command = [sys.executable, "-Pm", "antjam.orchestration", "route", file, f"seconds={seconds}"]
    started = time.perf_counter()
    said = subprocess.check_output([*command, *words], text=True)
    ours, mean = map(float, re.findall(r"(?:Total:|takes) ([\d.]+)", said))
    return ours, mean, time.perf_counter() - started


def _annealed(times: np.ndarray, *clock: float) -> float:
    """Reverse or move a random stretch, drive the whole tour, and cool by the clock."""
    tour, unit = np.arange(times.shape[1]), np.sort(times.mean(axis=0))[:, 2].mean()
    best, started = _anneal(times, *clock, tour, unit, 1), time.process_time()
    while (share := (time.process_time() - started) / ANNEALED) < 1:
        best = min(best, _anneal(times, *clock, tour, unit * 0.01**share, 2000))
    return best


@numba.njit
def _anneal(times, slot, depart, service, tour, heat, steps):
    best = cost = _driven(times, slot, depart, service, tour)
    other = tour.copy()
    for _ in range(steps):
        a, b = np.random.randint(1, len(tour)), np.random.randint(1, len(tour))
        a, b, shift = min(a, b), max(a, b) + 1, np.random.randint(-3, 4)
        other[:] = tour
        for at in range(a, b):
            other[at] = tour[a + (at - a + shift) % (b - a)] if shift else tour[a + b - 1 - at]
        new = _driven(times, slot, depart, service, other)
        if new < cost - heat * np.log(np.random.random()):
            tour[:] = other
            cost, best = new, min(best, new)
    return best


@numba.njit
def _driven(times, slot, depart, service, tour):
    now, number = depart, int(depart // slot)
    for at in range(len(tour)):
        i, j, share = tour[at], tour[(at + 1) % len(tour)], 1.0
        while now >= (number + 1) * slot:
            number += 1
        while now + share * times[number % len(times), i, j] > (number + 1) * slot:
            share -= ((number + 1) * slot - now) / times[number % len(times), i, j]
            now, number = (number + 1) * slot, number + 1
        now += share * times[number % len(times), i, j] + service * (j != 0)
    return now - depart
