"""The jitted parts that algorithms share. A plug-in may build on those exported here.

`parts/` has what an algorithm's author uses, and `step/` the machinery that makes it fast.
Of their fields, these are promised: `tours`, `costs`, `best`, `random` and `state.best_cost`,
`state.best_ant`, `state.iteration` and `state.evaluations` of a `Colony`, and `tours` and `costs`
of a `Memory`.
"""

from antjam.core.colony import random
from antjam.core.colony.parts import ants, immigrants, memory, trails
from antjam.core.colony.parts.immigrants import Base
from antjam.core.colony.parts.memory import Memory, new_memory
from antjam.core.colony.records import Record
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.environments import costs
from antjam.core.environments.costs import Costs
from antjam.core.jit import for_users, kernel

construct_tours = for_users(ants.construct_tours)
update_best = for_users(ants.update_best)
evaluate = for_users(ants.evaluate)
offer = for_users(ants.offer)

evaporate = for_users(trails.evaporate)
deposit = for_users(trails.deposit)
clamp = for_users(trails.clamp)
reset_trails = for_users(trails.reset_trails)
trail_of = for_users(trails.trail_of)

keep_best_ants = for_users(memory.keep_best_ants)
replace_oldest = for_users(memory.replace_oldest)
replace_closest = for_users(memory.replace_closest)
rebuild_trails = for_users(memory.rebuild_trails)

copy_base = for_users(immigrants.copy_base)
inver_over = for_users(immigrants.inver_over)

cost = for_users(costs.cost)
tour_cost = for_users(costs.tour_cost)

uniform = for_users(random.uniform)
below = for_users(random.below)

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
    "evaluate",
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
