"""What a solution is. Each problem has a file, and its name in `PROBLEMS`."""

from antjam.core.instances import Instance
from antjam.core.problems.problem import Problem
from antjam.core.problems.timed import TimedTour
from antjam.core.problems.tour import PlainTour
from antjam.core.problems.vehicles import Vehicles

PROBLEMS: dict[str, type[Problem]] = {kind.name: kind for kind in (PlainTour, Vehicles, TimedTour)}
PLAIN_TOUR = PlainTour()


def problem_of(instance: Instance) -> Problem:
    return Vehicles(instance.fleet) if instance.fleet else PLAIN_TOUR
