"""MAX-MIN Ant System's update of the trails. `params` are those of `SACO`."""

from antjam.core.colony.parts.ants import has_stagnated
from antjam.core.colony.parts.trails import clamp, deposit, evaporate, reset_trails
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import inlined
from antjam.core.compiling.records import Record


@inlined
def update_max_min(colony: Colony, trails: Trails, params: Record) -> None:
    """Evaporate, let the best ant deposit, keep the limits, and restart a colony that is stuck."""
    lay_trails(colony, trails, params)
    limit_trails(colony, trails, params)


@inlined
def lay_trails(colony: Colony, trails: Trails, params: Record) -> None:
    state = colony.state
    tour, cost = colony.tours[state.best_ant], colony.costs[state.best_ant]
    if params.best_every and state.iteration % params.best_every == 0:
        tour, cost = colony.best, state.best_cost
    evaporate(trails, params.rho)
    deposit(trails, tour, params.unit / max(cost, trails.state.least_cost))  # Eq. 2


@inlined
def limit_trails(colony: Colony, trails: Trails, params: Record) -> None:
    state = colony.state
    tau_max = params.unit / (params.rho * max(state.best_cost, trails.state.least_cost))
    clamp(trails, params.min_to_max * tau_max, tau_max)

    is_stale = 0 < params.restart_after <= state.stale
    is_stagnant = has_stagnated(colony.tours, colony.costs, trails.state.symmetric)
    if is_stale or (is_stagnant and params.restart_on_stagnation):
        reset_trails(trails, tau_max)
        state.stale = 0
