"""Try on the colony-size table of 2016 a DBGP that does not undo its last change."""

import numpy as np
from numpy.typing import NDArray

from antjam.core import load_instance, solve
from antjam.core.algorithms import SACO
from antjam.core.environments import DBGP
from antjam.orchestration.config.publications import load_publication
from benchmarks.harness import show

F, SEEDS = 600, range(10)


class Cumulative(DBGP):
    """Each period's swaps are made on top of all earlier ones."""

    def _places(self, period: int) -> NDArray[np.int64]:
        places = np.arange(self.instance.size)
        for earlier in range(period + 1):
            places = places[super()._places(earlier)]
        return places


def distance(kind: type[DBGP], mean: dict) -> float:
    cities, saco = load_instance(mean["instance"]), SACO(ants=int(mean["params"]["ants"]), rho=0.8)
    draws = [kind(cities, m=mean["m"], seed=seed) for seed in SEEDS]
    runs = [solve(one, saco, f=F, f_unit="evaluations", periods=25, seed=one.seed) for one in draws]
    published = mean["value"] + DBGP(cities).known_optimum(0)
    return 100 * (np.mean([run.offline_performance for run in runs]) / published - 1)


if __name__ == "__main__":
    means = [mean for mean in load_publication("dbgp-colony-size-2016").means if mean["f"] == F]
    rows = []
    for kind in (DBGP, Cumulative):
        for m in sorted({mean["m"] for mean in means}):
            distances = [distance(kind, mean) for mean in means if mean["m"] == m]
            figures = np.median(distances), max(distances, key=abs)
            rows.append([kind.name, str(m), *(f"{figure:+.1f}" for figure in figures)])
    show(f"Percent above the published cost, at f={F}", ("", "m", "median", "worst"), rows)
