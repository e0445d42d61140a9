"""The loop of all algorithms with immigrants (the paper's Section 4)."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.population_based import PopulationBased
from antjam.core.colony.parts.ants import construct_tours, update_best
from antjam.core.colony.parts.immigrants import Base, new_base, replace_worst_with_immigrants
from antjam.core.colony.parts.memory import Memory, keep_best_ants, rebuild_trails
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import part
from antjam.core.compiling.records import Record, record
from antjam.core.costs.costs import Costs
from antjam.core.environments import Landscape
from antjam.core.parameters import Fixed, Later, parameter


class ImmigrantsACO(PopulationBased):
    """k_short takes each iteration's best ants, and immigrants replace its worst.

    A subclass says how many immigrants are random, and sets the `base` that the others vary.
    """

    tau_init: float | str = "quadratic"
    short_memory: Fixed[int] = parameter(10, "the size of k_short", at_least=1)
    immigrants: int = parameter(4, "so many replace the worst of k_short", at_least=0)
    count_immigrants: bool = parameter(False, "immigrants count toward the best")
    mutation: Later[str] = parameter(
        "inver_over", "how an immigrant varies its base", choices=("inver_over", "swap")
    )
    swap_chance: Later[float] = parameter(0.01, "of a swap at each position", at_least=0, at_most=1)

    def validate(self) -> None:
        super().validate()
        self._require_at_most("immigrants", "short_memory")
        self._require_at_most("short_memory", "ants")

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        self.short = self._new_memory(self._our.short_memory)
        self.base = new_base(self.colony.best)
        self.scheme = record(**self._scheme_fields())

    def change(self, landscape: Landscape) -> None:
        super().change(landscape)
        if len(landscape.replaced):
            self._repair(self.short.tours[: self.short.state.count], landscape)
            self._lay_trails(self.short)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        search(self.colony, self.trails, self.short, self.base, self.costs, self.scheme, trace)
        return self.colony.best

    def _follow_parameter(self, name: str) -> None:
        super()._follow_parameter(name)
        self.scheme = record(**self._scheme_fields())

    def _scheme_fields(self) -> dict[str, float]:
        """All subclasses have the same fields, so that the loop is compiled once."""
        our = self._our
        return {
            "immigrants": our.immigrants,
            "random": self._random_immigrants(),
            "count_immigrants": our.count_immigrants,
            "swaps": our.mutation == "swap",
            "swap_chance": our.swap_chance,
            "elite_lags": False,
            "random_inversion": 0.0,
            "most_inversions": 0,
            "tau_init": float(self.params.tau_init),
            "tau_max": our.tau_max,
        }

    def _random_immigrants(self) -> int:
        return 0


class InverOverACO(ImmigrantsACO):
    """Its immigrants are the base after inver-over, unless `mutation` says otherwise."""

    random_inversion: float = parameter(
        0.02, "inver-over's chance of ending an inversion at a random city", at_least=0, at_most=1
    )
    most_inversions: int | None = parameter(
        None, "inver-over stops after so many inversions; null for n", at_least=1, at_most=10**9
    )

    def _scheme_fields(self) -> dict[str, float]:
        return super()._scheme_fields() | {
            "random_inversion": float(self._our.random_inversion),
            "most_inversions": int(self._our.most_inversions or len(self.trails.city)),
        }


@part
def search(
    colony: Colony,
    trails: Trails,
    short: Memory,
    base: Base,
    costs: Costs,
    scheme: Record,
    trace: NDArray[np.float64],
) -> None:
    for iteration in range(len(trace)):
        construct_tours(colony, trails, costs)
        update_best(colony)

        keep_best_ants(short, colony)
        replace_worst_with_immigrants(short, base, colony, costs, scheme)
        rebuild_trails(trails, short, scheme.tau_init, scheme.tau_max)
        trace[iteration] = colony.state.best_cost
