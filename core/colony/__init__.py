"""The jitted parts that algorithms share. A plug-in may build on those exported here.

Of their fields, these are promised: `tours`, `costs`, `best`, `random` and `state.best_cost`,
`state.best_ant` and `state.iteration` of a `Colony`, and `tours` and `costs` of a `Memory`.
"""

from antjam.core.colony.ants import Colony, offer, update_best
from antjam.core.colony.construction import construct_tours
from antjam.core.colony.immigrants import Base, copy_base, inver_over
from antjam.core.colony.memory import (
    Memory,
    keep_best_ants,
    new_memory,
    rebuild_trails,
    replace_closest,
    replace_oldest,
)
from antjam.core.colony.random import below, uniform
from antjam.core.colony.records import Record
from antjam.core.colony.trails import Trails, clamp, deposit, evaporate, reset_trails, trail_of
from antjam.core.environments.costs import Costs, cost, tour_cost
from antjam.core.jit import kernel

__all__ = [
    "Base",
    "Colony",
    "Costs",
    "Memory",
    "Record",
    "Trails",
    "below",
    "clamp",
    "construct_tours",
    "copy_base",
    "cost",
    "deposit",
    "evaporate",
    "inver_over",
    "keep_best_ants",
    "kernel",
    "new_memory",
    "offer",
    "rebuild_trails",
    "replace_closest",
    "replace_oldest",
    "reset_trails",
    "tour_cost",
    "trail_of",
    "uniform",
    "update_best",
]
