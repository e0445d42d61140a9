"""CVRPLIB's solutions: a line "Route #1: 3 1 2" for each vehicle, and then "Cost 784"."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from antjam.core.errors import InputError
from antjam.core.instances.distances import Geometry, length_of
from antjam.core.instances.fleet import Fleet
from antjam.core.instances.limits import warn
from antjam.core.instances.readers.formats.files import name_of, read_file

_ROUTE = re.compile(r"^\W*Route *#? *\d+ *:(.*)", re.IGNORECASE | re.MULTILINE)
_COST = re.compile(r"^\W*Cost[ \t:=]+(\d{1,18}(?:\.(\d{1,18}))?)\s*$", re.IGNORECASE | re.MULTILINE)


def solution_beside(path: Path) -> Path:
    return path.with_name(f"{name_of(path)}.sol")


def best_known_beside(path: Path, fleet: Fleet, geometries: Sequence[Geometry]) -> float | None:
    """Return what the solution beside a file costs in the first geometry, if it passes the check.

    Its stated cost must be true in one of them, as it may have been found with or without rounding.
    """
    if not (beside := solution_beside(path)).exists():
        return None
    try:
        walk, stated, decimals = _read(beside)
        if fault := fleet.fault_of(walk):
            raise InputError(fault)
        costs = [length_of(geometry, walk) for geometry in geometries]
        if all(abs(cost - stated) > (10.0**-decimals if decimals else 0.5) for cost in costs):
            hint = " (for distances without rounding, set cities.metric=exact)" * bool(decimals)
            raise InputError(
                f"it states a cost of {stated:.10g}, but its routes cost {costs[0]:.10g}{hint}"
            )
    except InputError as error:
        warn(beside, f"{error}; so this solution is not used as the best known")
        return None
    return costs[0]


def _read(path: Path) -> tuple[np.ndarray, float, int]:
    text = read_file(path)[1]
    whole = "" if isinstance(text, bytes) else text.whole
    routes, cost = [route.split() for route in _ROUTE.findall(whole)], _COST.search(whole)
    cities = [city for route in routes if route for city in ["0", *route]]
    if not (cost and cities and all(re.fullmatch("[0-9]{1,9}", city) for city in cities)):
        raise InputError('it needs lines like "Route #1: 3 1 2" and "Cost 784"')
    return np.array(cities, np.int64), float(cost[1]), len((cost[2] or "").rstrip("0"))
