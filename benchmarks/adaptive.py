"""What the branching factor after each iteration costs."""

from antjam.core import load_instance
from antjam.core.algorithms import SACO, AdaptiveSACO
from antjam.core.environments import DBGP
from benchmarks.harness import Settings, show, spread, timed


def adaptive(settings: Settings) -> None:
    """adaptive_saco's CPU time against saco's, taking turns"""
    rows, rivals = [], (SACO(), SACO(rho=0.5))
    for name in ("eil76", "kroA200", "att532"):
        for f in (10, 100):
            environment, ratios = DBGP(load_instance(name), m=0.25), []
            for seed in range(settings.repeats):
                ours, *theirs = (
                    timed(environment, algorithm, f, settings.iterations, seed).nanoseconds
                    for algorithm in (AdaptiveSACO(), *rivals)
                )
                ratios.append([ours / own for own in theirs])
            rows.append([name, str(f), *(spread(own, 2) for own in zip(*ratios, strict=True))])
    show("adaptive_saco's CPU time against", ("", "f", *(one.label for one in rivals)), rows)
