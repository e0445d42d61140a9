"""`memetic` against linkern, GA-EAX and the optimum, and what its parts contribute."""

import numpy as np

from antjam.core import Instance, Planner, load_instance, solve
from antjam.core.algorithms import MIACO, Memetic
from antjam.core.environments import (
    CyclicTraffic,
    Environment,
    NodeChanges,
    RandomTraffic,
    WeightChanges,
)
from antjam.core.optimum import bracket
from benchmarks import peers
from benchmarks.harness import ANTS, Settings, show, timed

M, F = 0.5, 20
# TSPLIB's proven optima. The last lines played no part in choosing the defaults.
SYMMETRIC = {
    **{"u1060": 224094, "d1291": 50801, "fl1577": 22249, "pr2392": 378032},
    **{"u1817": 57201, "rl1889": 316536, "rl5915": 565530},
    **{"rl1323": 270199, "vm1084": 239297},
}
LARGE = {
    **{"u1817": 57201, "d2103": 80450, "u2152": 64253, "u2319": 234256, "pr2392": 378032},
    **{"pcb3038": 137694, "fl3795": 28772, "fnl4461": 182566, "rl5915": 565530},
    **{"rl1889": 316536, "rl5934": 556045},
}
SHORT, LONG = 1, 10  # seconds
ONE_WAY = {
    **{"ft70": 38673, "kro124p": 36230, "ftv170": 2755, "rbg323": 1326},
    **{"ftv70": 1950, "rbg403": 2465},
    **{"ftv55": 1608, "rbg358": 1163, "rbg443": 2720},
}


def linkern(settings: Settings) -> None:
    """memetic against linkern at equal time, static and under change; needs --linkern"""
    assert settings.linkern
    rows, seeds = [], range(settings.few_repeats)
    for name, file in settings.files_among(SYMMETRIC):
        costs = [
            (
                Planner(load_instance(file), seed=seed).improve(SHORT).cost,
                peers.linkern(settings.linkern, file, SHORT, seed, settings.scratch),
            )
            for seed in seeds
        ]
        rows.append([name, SHORT, *(100 * (np.mean(costs, axis=0) / SYMMETRIC[name] - 1))])
    _show_pairs("Static, percent above the optimum", rows)

    rows = []
    for name, f in (("kroA200", 10), ("rat783", 100)):
        for kind in (RandomTraffic, WeightChanges):
            pairs = [
                _warm_started(kind(load_instance(name), m=0.25, seed=s), f, s, settings)
                for s in seeds
            ]
            rows.append([f"{name}, {kind.name}", f / 1000, *np.mean(pairs, axis=0)])
    _show_pairs("At the end of each period, percent above the best known tour", rows)


def gaeax(settings: Settings) -> None:
    """memetic against GA-EAX, with 10 s on 1,800 to 6,000 cities; needs --gaeax"""
    assert settings.gaeax
    rows = []
    for name, file in settings.files_among(LARGE):
        costs = [
            (
                Planner(load_instance(file), seed=seed).improve(LONG).cost,
                peers.gaeax(settings.gaeax, file, LONG, seed, settings.scratch),
            )
            for seed in range(settings.few_repeats)
        ]
        rows.append([name, LONG, *(100 * (np.mean(costs, axis=0) / LARGE[name] - 1))])
    _show_pairs("Percent above the optimum", rows, "GA-EAX")


def one_way(settings: Settings) -> None:
    """memetic on asymmetric costs"""
    rows, seeds = [], range(settings.few_repeats)
    for name, file in settings.files_among(ONE_WAY):
        costs, seconds = np.transpose(
            [_static(load_instance(file), settings.iterations, s) for s in seeds]
        )
        rows.append(_row(name, 100 * (costs / ONE_WAY[name] - 1), seconds))
    traffic = CyclicTraffic(load_instance("kroA200"), m=M, both_directions=False)
    runs = [solve(traffic, Memetic(), f=F, iterations=settings.iterations, seed=s) for s in seeds]
    best = [_best_of_many(traffic, period) for period in range(4)]
    best = np.minimum(
        best, np.min([[r.trace.reshape(-1, F)[p::4].min() for p in range(4)] for r in runs], 0)
    )
    errors = [
        100 * (run.trace / np.resize(best.repeat(F), len(run.trace)) - 1).mean() for run in runs
    ]
    rows.append(_row("kroA200, one-way jams", np.array(errors), [run.seconds for run in runs]))
    title = "Percent above the optimum; under jams, the relative error against the best known tours"
    show(title, ("", "mean", "worst", "CPU, s"), rows)


def parts(settings: Settings) -> None:
    """what each part of memetic contributes"""
    cities = load_instance("kroA200")
    environments = {
        kind.name: kind(cities, m=M) for kind in (CyclicTraffic, RandomTraffic, NodeChanges)
    }
    environments["one-way jams"] = CyclicTraffic(cities, m=M, both_directions=False)
    algorithms = {
        "nothing": Memetic(),
        "ants and immigrants": Memetic(construct=False),
        "memory, but for the last tour": Memetic(long_memory=1),
        "kicks": Memetic(kicks=0, kicks_per_gain=0),
        "chains of moves": Memetic(depth=1),
        "breeding": Memetic(mates=0),
        "the whole local search": MIACO(**{n: getattr(Memetic(), n) for n in MIACO.declared()}),
    }
    rows = [[label] for label in algorithms]
    for environment in environments.values():
        means = [
            np.mean([timed(environment, one, F, settings.iterations, s) for s in range(2)], axis=0)
            for one in algorithms.values()
        ]
        for row, (time, cost) in zip(rows, means / means[0], strict=True):
            row.append(f"{100 * (cost - 1):+.2f}%, {time:.2f}×")
    show("Offline performance and CPU time on kroA200 without", ("", *environments), rows)


def _static(instance: Instance, iterations: int, seed: int) -> tuple[float, float]:
    """Return the best cost, and the CPU time with all preparation."""
    nanoseconds, cost = timed(CyclicTraffic(instance), Memetic(), iterations, iterations, seed)
    return cost, nanoseconds * 1e-9 * ANTS * instance.size * iterations


def _warm_started(environment: Environment, f: int, seed: int, settings: Settings) -> np.ndarray:
    assert settings.linkern
    run = solve(
        environment, Memetic(), f=f, f_unit="milliseconds", periods=5, seed=seed, tours=True
    )
    tour, errors = None, []
    for ours in run.tours:
        costs = environment.costs(ours.state)
        tour = peers.linkern_from(settings.linkern, costs, tour, f / 1000, seed, settings.scratch)
        both = np.array([ours.legs.sum(), costs[tour, np.roll(tour, -1)].sum()])
        best = min(*both, bracket(environment.landscape(ours.state), 12 * f / 1000).upper)
        errors.append(100 * (both / best - 1))
    return np.mean(errors, axis=0)


def _best_of_many(environment: Environment, period: int) -> float:
    state = CyclicTraffic(Instance.from_costs(environment.costs(period)))
    return min(solve(state, Memetic(mates=300), f=300, periods=1, seed=s).trace[-1] for s in (0, 1))


def _row(name: str, errors: np.ndarray, seconds: np.ndarray | list[float]) -> list[str]:
    return [name, f"{errors.mean():.2f}", f"{errors.max():.2f}", f"{np.mean(seconds):.2f}"]


def _show_pairs(title: str, rows: list[list], rival: str = "linkern") -> None:
    ours, theirs = np.mean([row[2:] for row in rows], axis=0)
    texts = [[name, *(f"{value:.3f}" for value in values)] for name, *values in rows]
    texts.append([f"mean; ratio {ours / theirs:.2f}", "", f"{ours:.3f}", f"{theirs:.3f}"])
    show(title, ("", "CPU, s", "memetic", rival), texts)
