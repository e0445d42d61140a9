"""How close `memetic` stays to LKH's tours, what its parts contribute, and how its rivals do.

LKH comes from `pip install elkai`. Its licence is restrictive, so antjam does not depend on it.
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antjam.core import load_instance
from antjam.core.algorithms import MIACO, PACO, SACO, Algorithm, Memetic
from antjam.core.environments import (
    CyclicTraffic,
    Environment,
    NodeChanges,
    RandomTraffic,
    WeightChanges,
)
from benchmarks.harness import show, spread, timed
from benchmarks.textbook import Textbook

M, F, ITERATIONS, SEEDS = 0.5, 20, 1000, 5

_AS_IN_MEMETIC = {name: getattr(Memetic(), name) for name in MIACO.declared()}
PARTS_OFF = {
    "nothing": Memetic(),
    "ants and immigrants": Memetic(construct=False),
    "memory, but for the last tour": Memetic(long_memory=1),
    "kicks": Memetic(kicks=0, kicks_per_gain=0),
    "chains of moves": Memetic(depth=1),
    "the whole local search": MIACO(**_AS_IN_MEMETIC),
}


def optimum() -> None:
    rows = []
    for name in ("kroA200", "rd400", "eil76", "att532"):
        gaps, shares = [], []
        for draw in (0, 1):
            traffic = CyclicTraffic(load_instance(name), m=M, seed=draw)
            states = [_lkh(traffic.costs(period)) for period in range(len(traffic.levels))]
            bound = np.resize(states, ITERATIONS // F).mean()
            for seed in range(SEEDS):
                ours, theirs = (
                    timed(traffic, algorithm, F, ITERATIONS, seed)
                    for algorithm in (Memetic(), Textbook())
                )
                gaps.append(100 * (ours.cost / bound - 1))
                shares.append(ours.nanoseconds / theirs.nanoseconds)
        rows.append([name, f"{np.mean(gaps):.3f}", f"{max(gaps):.3f}", spread(shares, 2)])
    columns = ("", "mean % above LKH", "worst run", "CPU time / textbook S-ACO's")
    show(f"Cyclic traffic, draws 0 and 1, {SEEDS} seeds each", columns, rows)


def parts() -> None:
    cities = load_instance("kroA200")
    kinds = (CyclicTraffic, RandomTraffic, NodeChanges)
    _compare("Memetic on kroA200 without", PARTS_OFF, {k.name: k(cities, m=M) for k in kinds})


def rivals(*instances: Path) -> None:
    cities = load_instance("kroA200")
    environments = {
        **{kind.name: kind(cities, m=M) for kind in (RandomTraffic, WeightChanges, NodeChanges)},
        "one-way jams": CyclicTraffic(cities, m=M, both_directions=False),
        **{path.stem: CyclicTraffic(load_instance(path), m=M) for path in instances},
    }
    algorithms = {kind.name: kind() for kind in (Memetic, SACO, PACO, MIACO)}
    _compare("The paper's three on kroA200", algorithms, environments)


def _compare(
    title: str, algorithms: dict[str, Algorithm], environments: dict[str, Environment]
) -> None:
    rows = [[label] for label in algorithms]
    for environment in environments.values():
        means = [
            np.mean([timed(environment, algorithm, F, ITERATIONS, s) for s in range(SEEDS)], axis=0)
            for algorithm in algorithms.values()
        ]
        for row, (time, cost) in zip(rows, means / means[0], strict=True):
            row.append(f"{100 * (cost - 1):+.2f}%, {time:.2f}×")
    show(
        f"{title}: offline performance and CPU time against the first row",
        ("", *environments),
        rows,
    )


def _lkh(costs: NDArray[np.float64]) -> float:
    """Cost LKH's best of five runs. It takes whole numbers, so it sees six digits."""
    import elkai

    whole = np.rint(costs * (1e6 / costs.max())).astype(int)
    tour = elkai.DistanceMatrix(whole.tolist()).solve_tsp(runs=5)
    return float(costs[tour[:-1], tour[1:]].sum())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.memetic", description=__doc__)
    parser.add_argument("part", choices=("optimum", "parts", "rivals"))
    parser.add_argument("instances", nargs="*", type=Path, help="more files for rivals")
    options = parser.parse_args()
    print(f"m={M}, f={F}, {ITERATIONS:,} iterations\n")
    {"optimum": optimum, "parts": parts, "rivals": lambda: rivals(*options.instances)}[
        options.part
    ]()
