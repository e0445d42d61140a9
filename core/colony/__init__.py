"""The jitted parts that algorithms share. A plug-in may build on those exported here.

`parts/` has what an algorithm's author uses, and `step/` the machinery that makes it fast.
Of their fields, these are promised: `tours`, `costs`, `best`, `random` and `state.best_cost`,
`state.best_ant`, `state.iteration`, `state.stale` and `state.evaluations` of a `Colony`, and
`tours` and `costs` of a `Memory`.
"""

from antjam.core import draws
from antjam.core.colony.parts import ants, gauges, immigrants, max_min, memory, stepwise, trails
from antjam.core.colony.parts.gauges import trail_matrix
from antjam.core.colony.parts.immigrants import Base
from antjam.core.colony.parts.memory import Memory, new_memory
from antjam.core.colony.parts.nearest import nearest_neighbour_cost
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import for_users, kernel
from antjam.core.compiling.records import Record
from antjam.core.costs import costs
from antjam.core.costs.costs import Costs
from antjam.core.search import local
from antjam.core.search.descent import LocalSearch
from antjam.core.search.local import new_local_search
from antjam.core.tours import operations

construct_tours = for_users(ants.construct_tours)
update_best = for_users(ants.update_best)
evaluate = for_users(ants.evaluate)
offer = for_users(ants.offer)
has_stagnated = for_users(ants.has_stagnated)

place_ants = for_users(stepwise.place_ants)
move_ant = for_users(stepwise.move_ant)
improve_best_ant = for_users(ants.improve_best_ant)
improve = for_users(local.improve)

evaporate = for_users(trails.evaporate)
deposit = for_users(trails.deposit)
blend = for_users(trails.blend)
clamp = for_users(trails.clamp)
reset_trails = for_users(trails.reset_trails)
trail_of = for_users(trails.trail_of)
update_max_min = for_users(max_min.update_max_min)
branching = for_users(gauges.branching)
entropy = for_users(gauges.entropy)

keep_best_ants = for_users(memory.keep_best_ants)
replace_oldest = for_users(memory.replace_oldest)
replace_closest = for_users(memory.replace_closest)
rebuild_trails = for_users(memory.rebuild_trails)

copy_base = for_users(immigrants.copy_base)
inver_over = for_users(immigrants.inver_over)
swap_cities = for_users(operations.swap_cities)
shuffle = for_users(operations.shuffle)

cost = for_users(costs.cost)
tour_cost = for_users(costs.tour_cost)

uniform = for_users(draws.uniform)
below = for_users(draws.below)

__all__ = [
    "Base",
    "Colony",
    "Costs",
    "LocalSearch",
    "Memory",
    "Record",
    "Trails",
    "below",
    "blend",
    "branching",
    "clamp",
    "construct_tours",
    "copy_base",
    "cost",
    "deposit",
    "entropy",
    "evaluate",
    "evaporate",
    "has_stagnated",
    "improve",
    "improve_best_ant",
    "inver_over",
    "keep_best_ants",
    "kernel",
    "move_ant",
    "nearest_neighbour_cost",
    "new_local_search",
    "new_memory",
    "offer",
    "place_ants",
    "rebuild_trails",
    "replace_closest",
    "replace_oldest",
    "reset_trails",
    "shuffle",
    "swap_cities",
    "tour_cost",
    "trail_matrix",
    "trail_of",
    "uniform",
    "update_best",
    "update_max_min",
]
