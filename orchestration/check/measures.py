"""The trial of a user's measure, on one short run."""

from dataclasses import replace

from rich.console import Console

from antjam.core import InputError, solve
from antjam.core.algorithms import AdaptiveSACO
from antjam.core.environments import CyclicTraffic
from antjam.orchestration.check.trials import scattered
from antjam.orchestration.config.measures import OwnMeasure
from antjam.orchestration.terminal import printable


def check_measure(file: str, console: Console) -> int:
    """Print its value. The run's own costs stand in for the optima."""
    measure, traffic = OwnMeasure(file), CyclicTraffic(scattered(), m=0.5)
    run = solve(traffic, AdaptiveSACO(detectors=3), f=10, periods=3, record=measure.needs_series)
    if measure.needs_optima:
        run = replace(run, optima=run.trace[run._lasts], lower_bounds=run.trace[run._lasts])
    best = "highest" if measure.higher_is_better else "lowest"
    if lacking := [name for name in measure.needs_series if name not in run.series]:
        text = f"It was not tried, as only your algorithm has the series {', '.join(lacking)}"
    else:
        try:
            text = f"On a short run, it gives {measure.of(run)}"
        except InputError as error:
            console.out(printable(f"FAILED  {error}"), highlight=False)
            return 1
    text = f"{file} can be `statistics.measure`, and its {best} value is the best. {text}."
    console.out(printable(text), highlight=False)
    return 0
