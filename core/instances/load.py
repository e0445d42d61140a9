"""From a name or a path to an instance."""

import functools
import math
import numbers
import os
import shlex
import string
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from antjam.core.errors import InputError, unknown
from antjam.core.instances.contents import METRICS, Contents
from antjam.core.instances.instance import Instance
from antjam.core.instances.limits import check_size
from antjam.core.instances.readers import read_contents
from antjam.core.instances.readers.formats.files import name_of
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.solutions import best_known_beside
from antjam.core.instances.vehicles import Wishes

# With their proven optima, from TSPLIB. A name ends in the number of cities.
BUNDLED = {
    **{"eil51": 426, "eil76": 538, "kroA100": 21282, "kroA150": 26524, "kroA200": 29368},
    **{"lin318": 42029, "rd400": 15281, "pr439": 107217, "att532": 27686, "rat783": 8806},
    "u1060": 224094,
}


class SeveralPeriodsError(InputError):
    """The file is for `replay`."""


def load_instance(
    source: str | os.PathLike[str],
    *,
    fraction: float = 1.0,
    metric: str | None = None,
    layout: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    capacity: float | None = None,
    depot: str | int | None = None,
    demand_seed: int | None = None,
    max_demand: int | None = None,
) -> Instance:
    """Load a bundled instance by its name, or a file by its path.

    `fraction` keeps the first part of the cities, rounded down. `metric` replaces the file's
    distances by straight lines, rounded (`euc_2d`) or not (`exact`). `layout` and `columns`
    settle how a table is read, as with `columns={"from": "a", "to": "b", "cost": "minutes"}`.

    A `capacity` makes it a problem for vehicles, as a CVRPLIB file is anyway. The stop with the
    name `depot`, or else the first, becomes city 0. Demands come from a column, or with a
    `demand_seed` they are drawn from 1 to `max_demand`, by default a fifth of the capacity.

    Raises `InputError` for anything broken or ambiguous.
    """
    if isinstance(fraction, bool) or not (isinstance(fraction, numbers.Real) and 0 < fraction <= 1):
        raise InputError(f"cities.fraction is {fraction}; it must be above 0 and at most 1")
    path, wishes = locate(source), Wishes(capacity, depot, demand_seed, max_demand)
    hints = Hints.checked(layout, columns).for_vehicles(bool(capacity), wishes.need_a_column)
    if (contents := read_contents(path, hints)).periods:
        overrides = shlex.join(["environments=replay", f"params.replay.files={path}"])
        raise SeveralPeriodsError(
            f"{path} holds the costs of {len(contents.periods):,} periods, which make a replay; "
            f"leave it out of `instances`, and write {overrides}"
        )
    return instance_of(contents, source, fraction, metric, wishes)


def instance_of(
    given: Contents,
    source: str | os.PathLike[str],
    fraction: float,
    metric: str | None,
    wishes: Wishes,
) -> Instance:
    """Make an instance of what was read from a file."""
    if metric is not None and str(metric).lower() not in METRICS:
        raise InputError(f'cities.metric is "{metric}"; it must be euc_2d, exact or null')
    path = locate(source)
    place = str(source) if source in BUNDLED else str(path)
    name = label = name_of(path)
    kept = math.floor(round(fraction * given.size, 6))  # 0.29 * 100 is 28.999...
    if kept < given.size:
        check_size(f"{place} with cities.fraction={fraction}", kept, matrix=False)
        label = f"{label}[:{kept}]"
    first = wishes.depot_of(place, given)
    order = np.r_[first, np.delete(np.arange(given.size), first)][:kept]
    (fleet, fact), settings = wishes.fleet_of(place, given, order), wishes.settings
    contents = as_given = given.only(order)
    if metric is not None:
        contents = contents.measured_by(place, metric.lower())
        settings += [f"metric={metric.lower()}"] * (contents.rule != given.rule)
    (geometry, positions), best_known = contents.prepared(place), None
    is_whole = (kept, first, wishes.demand_seed) == (given.size, given.depot, None)
    if fleet and is_whole and fleet.capacity == given.capacity:
        own = as_given.prepared(place)[0] if metric else geometry
        best_known = best_known_beside(path, fleet, [geometry, own])
    facts = [contents.account(place if source in BUNDLED else path.name), fact]
    facts += [f"best known cost {best_known:,.10g}"] if best_known is not None else []
    label += f"({', '.join(settings)})" * bool(settings)
    reading = "; ".join(filter(None, facts))
    return Instance(
        name, label, geometry, positions, contents.names, reading, fleet, best_known, first
    )


def proven_optimum(instance: Instance) -> float | None:
    """Return the optimum of a bundled instance, or of any that has the same content."""
    return _optima_of_size(instance.size).get(instance.digest)


@functools.cache
def _optima_of_size(size: int) -> dict[str, float]:
    names = (name for name in BUNDLED if name.lstrip(string.ascii_letters) == str(size))
    return {load_instance(name).digest: float(BUNDLED[name]) for name in names}


def locate(source: object) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"an instance is given by a name or a path, not by {type(source).__name__}; "
            "for arrays use Instance.from_coordinates or Instance.from_costs"
        )
    if source in BUNDLED:
        return Path(__file__).with_name("data") / f"{source}.tsp"
    text = os.path.expanduser(source)  # noqa: PTH111 (Path's raises on an unknown user)
    is_word = isinstance(source, str) and not any(mark in text for mark in "./\\")
    if is_word and not os.path.lexists(text):
        raise InputError(
            f"{unknown('instance', source, BUNDLED)} No file has that name either; "
            "for any other instance, give the path of its file."
        )
    return Path(text)
