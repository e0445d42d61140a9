"""Digests of short runs of every algorithm in every environment. Run this file to print them."""

import hashlib
import json
import sys

from antjam.core import load_instance, solve
from antjam.core.algorithms import ALGORITHMS
from antjam.core.environments import DBGP, CyclicTraffic, NodeChanges, RandomTraffic, WeightChanges
from tests.core.samples import one_way, scattered


def digests(*, vehicles=True):
    """Name each digest after the revisions that it belongs to."""
    cities, fleet = load_instance("eil76"), load_instance("eil76", capacity=100, demand_seed=0)
    environments = {
        "eil76": CyclicTraffic(cities, m=0.25),
        "one way": RandomTraffic(one_way(40), m=0.5, seed=1),
        "large": RandomTraffic(scattered(1200), m=0.25),
        "att532": WeightChanges(load_instance("att532", fraction=0.2), m=0.25),
        "replaced": NodeChanges(cities, m=0.25),
        "moved": DBGP(cities, m=0.25, mode="noisy"),
    }
    if vehicles:
        environments["vehicles, moved"] = DBGP(fleet, m=0.25)
        environments["vehicles, replaced"] = NodeChanges(fleet, m=0.25)
        environments["vehicles, one way"] = RandomTraffic(fleet, m=0.25, both_directions=False)
    found = {}
    for case, environment in environments.items():
        for name, kind in ALGORITHMS.items():
            f, iterations = (2, 3) if case == "large" else (10, 65)
            run = solve(environment, kind(), f=f, iterations=iterations, seed=7)
            content = run.trace.tobytes() + run.best_tour.tobytes()
            title = f"{name} {kind.revision}, {environment.name} {environment.revision}, {case}"
            found[title] = hashlib.sha256(content).hexdigest()[:12]
    return found


if __name__ == "__main__":
    print(json.dumps(digests(vehicles="--plain" not in sys.argv), indent=2))
