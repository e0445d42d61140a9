"""`antjam check` for a file or folder of data: what antjam understands it to hold."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from antjam.core import Instance, load_instance
from antjam.core.colony import cost
from antjam.core.costs.costs import Costs
from antjam.core.environments import Replay
from antjam.core.instances.distances import Rule
from antjam.core.instances.load import SeveralPeriodsError
from antjam.orchestration.config import Config
from antjam.orchestration.terminal import in_columns

_SHOWN = 5


def describe_data(source: str, config: Config) -> Iterator[str]:
    """Yield the reading, and then the first cities and the costs between them."""
    cities = config.cities
    instance, use = None, "instances"
    is_replayed = "replay" in {*config.params, *config.environments}
    if any(config.vehicles.capacity) or not (os.path.isdir(source) or is_replayed):  # noqa: PTH112
        with suppress(SeveralPeriodsError):
            instance = load_instance(source, **config.readings[0])
    if instance is None:
        given = cities.for_replay() | dict(config.params.get("replay", {}))
        given["files"] = source
        replay = Replay(**given)
        instance, use = replay.instance, "params.replay.files"
        yield from (replay.reading, "", f"The first period, {replay.periods[0]}:")
    elif is_replayed:  # the stops, with the costs that they are given
        replay = Replay(instance, **cities.for_replay() | dict(config.params.get("replay", {})))
        yield from (instance.reading, replay.reading, "", f"The first period, {replay.periods[0]}:")
        instance = replace(instance, geometry=replay.landscape(0).costs.geometry)
    else:
        yield from (instance.reading, "")
    yield from _corner(instance)
    yield from ("", f"{source} can run in `{use}`.")


def _corner(instance: Instance) -> list[str]:
    first, names, geometry = range(min(_SHOWN, instance.size)), instance.names, instance.geometry
    axes = ["latitude", "longitude"] if geometry.rule >= Rule.GEO else ["x", "y", "z"]
    axes = axes[: 2 + bool(np.any(geometry.points[:, 2]))] if len(geometry.points) else []
    costs = Costs(geometry, instance.symmetric)
    rows = [
        [
            names[i],
            *(f"{geometry.points[i, axis]:.10g}" for axis in range(len(axes))),
            *([f"{instance.fleet.demands[i]:.10g}"] if instance.fleet else []),
            *("-" if i == j else f"{cost(costs, i, j):.6g}" for j in first),
        ]
        for i in first
    ]
    return in_columns(
        ["from", *axes, *["demand"] * bool(instance.fleet), *(f"to {names[j]}" for j in first)],
        rows,
    )
