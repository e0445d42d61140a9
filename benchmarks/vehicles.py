"""Vehicles: the ants' step against the author's program and by size; memetic against PyVRP."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from antjam.core import Instance, Planner, load_instance, solve
from antjam.core.algorithms import EIACO, MIACO, SACO, Memetic
from antjam.core.environments import DBGP, CyclicTraffic, Environment, RandomTraffic
from benchmarks import peers
from benchmarks.harness import ANTS, Settings, show, spread, timed

SECONDS = (1, 10)
PERIOD, PERIODS, REFERENCE = 0.1, 10, 2.0  # seconds, a count, and seconds
WHOLE = 100  # PyVRP takes whole costs, so those under traffic are multiplied by this


def acodbgp(settings: Settings) -> None:
    """the vehicles' ant step against Mavrovouniotis's program of 2015"""
    assert settings.acodbgp
    ants, rows = peers.ACODBGP_ANTS, []
    same = {"short_memory": 6, "immigrants": 2, "tau_init": "nearest_neighbour"}
    eiaco = EIACO(ants=ants, mutation="swap", elite_lags=True, **same)
    for file in _files(settings, "F-*"):
        instance, turns = load_instance(file), []
        for _ in range(settings.few_repeats):
            runs = [timed(DBGP(instance, m=0.25, seed=s), eiaco, 100, 1000, s) for s in range(30)]
            theirs = peers.acodbgp(settings.acodbgp, file, 0.25, 100, settings.scratch)
            turns.append([*np.mean(runs, axis=0) * (ANTS / ants, 1), *theirs])
        ns, cost, its_ns, its_cost = np.transpose(turns)
        rows.append(
            [
                file.stem,
                *map(spread, (ns, its_ns, its_ns / ns)),
                f"{cost[0]:,.1f}",
                f"{its_cost[0]:,.1f}",
            ]
        )
    columns = ("", "antjam, ns", "it, ns", "times faster", "our cost", "its cost")
    show("EIACO under DBGP with f=100 and m=0.25, 30 runs each", columns, rows)


def many_customers(settings: Settings) -> None:
    """the vehicles' ant step on 1,000 and on 10,000 customers"""
    rows, iterations = [], min(100, settings.iterations)
    for kind in (MIACO, SACO):
        for per_route in (5, 25):
            sizes = [CyclicTraffic(_uniform(size, per_route), m=0.25) for size in (1000, 10_000)]
            small, large = np.transpose(
                [
                    [timed(one, kind(), 20, iterations, seed).nanoseconds for one in sizes]
                    for seed in range(settings.few_repeats)
                ]
            )
            title = f"{kind.name}, {per_route} customers a route"
            rows.append([title, spread(small), spread(large), spread(large / small, 2)])
    title = f"ns per ant step under cyclic traffic, in {iterations} iterations with f=20"
    show(title, ("", "1,000", "10,000", "ratio"), rows)


def pyvrp(settings: Settings) -> None:
    """memetic against PyVRP, static and under traffic"""
    static, jammed = {}, {}
    for file in _files(settings, "X-*"):
        instance, seeds = load_instance(file), range(settings.few_repeats)
        assert instance.best_known, f"{file} needs its .sol beside it"
        rival = _Rival(file)
        costs = [[_ours(instance, s), rival.costs_after(SECONDS, s)] for s in seeds]
        static[file.stem] = 100 * (np.mean(costs, axis=0).T.ravel() / instance.best_known - 1)
        jammed[file.stem] = _under_traffic(RandomTraffic(instance, m=0.25), rival)
    _show_pairs("Percent above the best known", [f"{s} s" for s in SECONDS], static)
    title = f"Under random traffic, percent above the best of both and of memetic in {REFERENCE} s"
    _show_pairs(title, [f"{1000 * PERIOD:.0f} ms"], jammed)


class _Rival:
    """PyVRP's time counts from its first iteration, so its preparation is free."""

    def __init__(self, file: Path) -> None:
        import pyvrp

        self._pyvrp, self._data = pyvrp, pyvrp.read(file, round_func="round")
        self._routes: list[list[int]] = []

    def costs_after(self, marks: Sequence[float], seed: int) -> list[float]:
        return self._solve(self._data, marks, seed, None)

    def follow(self, costs: np.ndarray, seconds: float, seed: int) -> float:
        """Go on from its last solution under new costs."""
        whole = np.rint(WHOLE * costs).astype(np.int64)
        data = self._data.replace(distance_matrices=[whole])
        self._solve(data, [seconds], seed, self._pyvrp.Solution(data, self._routes))
        walk = np.array([city for route in self._routes for city in (-1, *route)]) + 1
        return float(costs[walk, np.roll(walk, -1)].sum())

    def _solve(self, data: Any, marks: Sequence[float], seed: int, start: Any) -> list[float]:
        began: list[float] = []
        costs: list[float] = []

        def stop(best: float) -> bool:
            began[:] = began or [time.process_time()]
            if time.process_time() - began[0] >= marks[len(costs)]:
                costs.append(best)
            return len(costs) == len(marks)

        result = self._pyvrp.solve(data, stop, seed, collect_stats=False, initial_solution=start)
        assert result.is_feasible()
        self._routes = [[a.idx for a in route if a.is_client()] for route in result.best.routes()]
        return costs


def _ours(instance: Instance, seed: int) -> list[float]:
    """It is not told its budget, so one run serves for all."""
    length = 1000 * SECONDS[-1]
    run = solve(
        CyclicTraffic(instance), Memetic(), f=length, periods=1, f_unit="milliseconds", seed=seed
    )
    return list(run.trace[np.searchsorted(np.asarray(run.ends), 1000 * np.array(SECONDS))])


def _under_traffic(traffic: Environment, rival: _Rival) -> np.ndarray:
    """The first period is left out. PyVRP enters it with its solution of 10 s."""
    f, instance = round(1000 * PERIOD), traffic.instance
    run = solve(traffic, Memetic(), f=f, periods=PERIODS, f_unit="milliseconds")
    rows = []
    for number, period in enumerate(run.periods):
        costs = traffic.costs(number)
        pair = period.trace[-1], rival.follow(costs, PERIOD, number)
        if number % 3 == 0 and number:  # a reference for each would take long
            state = Instance.from_costs(costs, demands=instance.demands, capacity=instance.capacity)
            rows.append(
                100 * (np.divide(pair, min(*pair, Planner(state).improve(REFERENCE).cost)) - 1)
            )
    return np.mean(rows, axis=0)


def _show_pairs(title: str, budgets: Sequence[str], excess: dict[str, np.ndarray]) -> None:
    means = np.mean(list(excess.values()), axis=0)
    rows = [[name, *(f"{v:.2f}" for v in own)] for name, own in (excess | {"mean": means}).items()]
    rows.append(["ratio", *(t for a, b in means.reshape(-1, 2) for t in (f"{a / b:.2f}", ""))])
    show(title, ["", *(f"{who}, {b}" for b in budgets for who in ("memetic", "PyVRP"))], rows)


def _files(settings: Settings, pattern: str) -> list[Path]:
    assert settings.cvrplib
    return sorted(
        settings.cvrplib.glob(f"{pattern}.vrp"),
        key=lambda file: (len(file.stem.split("-")[1]), file),
    )


def _uniform(customers: int, per_route: int) -> Instance:
    random = np.random.default_rng(customers)
    points, demands = (
        random.integers(0, 10_000, (customers + 1, 2)),
        random.integers(1, 100, customers + 1),
    )
    points[0], demands[0] = 5000, 0
    return Instance.from_coordinates(
        points, metric="euc_2d", demands=demands, capacity=50 * per_route
    )
