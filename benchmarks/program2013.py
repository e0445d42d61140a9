"""Try on `experiment=table1` each point in which the authors' 2013 program differs from us."""

import argparse
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.stats import ttest_ind

from antjam.core import Instance, load_instance, solve
from antjam.core.algorithms import MIACO, PACO, SACO, AntAlgorithm
from antjam.core.colony import below
from antjam.core.colony.parts.immigrants import set_base
from antjam.core.colony.parts.memory import cheapest_tour, cost_anew
from antjam.core.colony.step.candidates import HEAVIEST, Candidates
from antjam.core.environments import CyclicTraffic, Environment, Landscape
from antjam.core.tours.operations import common_edges
from antjam.orchestration.config.publications import load_publication
from benchmarks.harness import show

SHARED = ("traffic", "direction", "sizes")  # these touch all three algorithms
POINTS = (*SHARED, "trails", "immigrants", "elite", "long memory", "updates")
_SETTINGS = {
    "sizes": {"short_memory": 6, "immigrants": 2, "long_memory": 3},
    "trails": {"tau_init": "nearest_neighbour"},
    "immigrants": {"mutation": "swap"},
    "long memory": {"fill_first": False},
}


class Traffic(Environment):
    """A pair is jammed with probability m, and each direction draws its own R in [1, 5]."""

    def landscape(self, period: int) -> Landscape:
        return _traffic(self.instance, self.m, self.seed, period % 4)


@cache
def _traffic(instance: Instance, m: float, seed: int, state: int) -> Landscape:
    random, distances = np.random.default_rng([seed, state]), instance.distances()
    jammed = np.triu(random.random(distances.shape) < m)
    costs = np.floor(distances * (1 + (jammed | jammed.T) * random.uniform(1, 5, distances.shape)))
    return Landscape.of_matrix(costs, key=("2013", instance.digest, m, seed, state))


class Undirected(AntAlgorithm):
    """Trails have no direction, and eta has the cost from the higher number to the lower."""

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        self.trails.state.symmetric = True

    def change(self, landscape: Landscape) -> None:
        super().change(landscape)
        self.trails.state.symmetric = True

    def _candidates(self, landscape: Landscape) -> Candidates:
        rows = super()._candidates(landscape)
        own = np.arange(landscape.size)[:, None]
        costs = landscape.matrix()[np.maximum(own, rows.city), np.minimum(own, rows.city)]
        costs = np.where(rows.city == own, np.inf, costs.clip(rows.least_cost))
        heuristic = (HEAVIEST * (costs.min(axis=1, keepdims=True) / costs) ** self.beta).astype(
            "f4"
        )
        heuristic.flags.writeable = False
        return rows._replace(heuristic=heuristic)


class Remembering(MIACO):
    """With `long memory`, a tour replaces the closest only if cheaper. With `updates`, the best is
    also stored every 5 to 10 iterations, and with `elite`, as it stood one iteration earlier."""

    points: tuple[str, ...] = ()

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        self.landscape, self.stored, self.due = landscape, 0, 5 + below(self.colony.random, 6)
        cost_anew(self.long, self.costs)

    def change(self, landscape: Landscape) -> None:
        AntAlgorithm.change(self, landscape)
        self.landscape, self.due = landscape, self.due or 5 + below(self.colony.random, 6)
        cost_anew(self.long, self.costs)
        self._store(self.colony.best)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        done = 0
        while "updates" in self.points and done + self.due < len(trace):
            super().search(trace[done : done + self.due - 1])
            elite = self.colony.best.copy()
            super().search(trace[done + self.due - 1 : done + self.due])
            self._store(elite if "elite" in self.points else self.colony.best)
            done, self.due = done + self.due, 5 + below(self.colony.random, 6)
        self.due = max(0, self.due - (len(trace) - done))
        return super().search(trace[done:])

    def _store(self, tour: NDArray[np.uint32]) -> None:
        long, cost, slot = self.long, self.landscape.tour_cost(tour), self.stored
        if slot >= self.long_memory:
            slot = int(common_edges(long.tours, tour, self.costs.symmetric).argmax())
        if slot == self.stored or cost < long.costs[slot] or "long memory" not in self.points:
            long.tours[slot], long.costs[slot] = tour, cost
            long.state.count = max(long.state.count, slot + 1)
        self.stored += 1
        best, least = cheapest_tour(long)
        set_base(self.base, best, beaten_below=least)


@cache
def _runs(cell: tuple, name: str, points: frozenset[str], draw: int, seeds: int) -> list[float]:
    instance, f, m = cell
    environment = CyclicTraffic(_half(instance), m=m, seed=draw, levels=["uniform"] * 4, lower=2.5)
    if "traffic" in points:
        environment = Traffic(_half(instance), m=m, seed=draw)
    kind, settings = {"saco": SACO, "paco": PACO, "miaco": MIACO}[name], {}
    if name == "miaco":
        settings = {k: v for point in points for k, v in _SETTINGS.get(point, {}).items()}
        settings["follow_best"] = True
        if {"long memory", "updates"} & points:
            kind, settings["points"] = Remembering, tuple(points)
    if "direction" in points:
        kind = type(name, (Undirected, kind), {"q0": kind.declared()["q0"].default})
    algorithm = kind(ants=50 if "sizes" in points else 25, **settings)
    runs = (solve(environment, algorithm, f=f, iterations=1000, seed=s) for s in range(seeds))
    return [run.offline_performance for run in runs]


@cache
def _half(name: str) -> Instance:
    return load_instance(name, fraction=0.5, metric="euc_2d")


def scores(points: frozenset[str], draw: int, seeds: int) -> tuple[float, float, int]:
    """Return the median and the worst distance, and the signs that agree."""

    def runs(row: dict, name: str) -> list[float]:
        cell = row["instance"], int(row["f"]), float(row["m"])
        return _runs(cell, name, points if name == "miaco" else points & {*SHARED}, draw, seeds)

    table, agreeing = load_publication("miaco2011"), 0
    distances = [100 * abs(np.mean(runs(m, m["name"])) / m["value"] - 1) for m in table.means]
    for row in table.signs:
        t, p = ttest_ind(runs(row, row["first"]), runs(row, row["second"]))
        agreeing += row["sign"] == ("~" if p >= 0.05 else "-" if t < 0 else "+")
    return float(np.median(distances)), max(distances), agreeing


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.program2013", description=__doc__)
    parser.add_argument("trials", nargs="*", help=f"points joined by +, of: {', '.join(POINTS)}")
    parser.add_argument("--draws", type=int, nargs="+", default=[100, 101, 102])
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    # Direction needs one-way costs to matter, and in MIACO the elite enters only the updates.
    needs = {"direction": "traffic+direction", "elite": "updates+elite"}
    trials = options.trials or [*(needs.get(point, point) for point in POINTS), "+".join(POINTS)]
    rows = []
    for trial in ["", *trials]:
        points = frozenset(filter(None, trial.split("+")))
        means = np.mean([scores(points, draw, options.seeds) for draw in options.draws], axis=0)
        rows.append([trial or "the preset", *(f"{value:.2f}" for value in means)])
    columns = ("", "median distance, %", "worst, %", "signs, of 72")
    show(f"Draws {options.draws}, scored one by one with {options.seeds} seeds", columns, rows)


if __name__ == "__main__":
    main()
