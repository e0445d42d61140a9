"""MIACO, the ant colony with memory-based immigrants (the paper's Section 4)."""

from antjam.core.algorithms.immigrants_aco import InverOverACO
from antjam.core.colony.parts.immigrants import set_base
from antjam.core.colony.parts.memory import (
    cheapest_tour,
    fill_at_random,
    replace_closest,
)
from antjam.core.environments import Landscape
from antjam.core.parameters import Fixed, parameter


class MIACO(InverOverACO):
    """MIACO, memory-based immigrants ACO: it varies the best of the tours that it remembers.

    Immigrants are the cheapest tour of k_long after inver-over.
    While k_long is empty, they vary the best tour so far. `immigrants_aco.py` has the loop.
    """

    long_memory: Fixed[int] = parameter(4, "the size of k_long", at_least=1, at_most=10_000)
    fill_first: Fixed[bool] = parameter(
        True, "k_long's free slots fill first; if not, it starts random"
    )
    follow_best: bool = parameter(False, "the best so far is the base once it beats k_long")

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        self.long = self._new_memory(self._our.long_memory)
        if not self._our.fill_first:
            fill_at_random(self.long, self.colony)

    def change(self, landscape: Landscape) -> None:
        # The best tour of the period that ended replaces the closest one in k_long.
        best, cost = self.colony.best, self.colony.state.best_cost
        replace_closest(self.long, best, cost, self.costs.symmetric)
        super().change(landscape)

        # All of k_long is costed anew, and the cheapest is the base.
        self._carry_over(self.long, landscape)
        self._vary_cheapest()

    def _follow_parameter(self, name: str) -> None:
        super()._follow_parameter(name)
        if name == "follow_best" and self.base.state.until:  # 0 before the first change
            self._vary_cheapest()

    def _vary_cheapest(self) -> None:
        tour, cost = cheapest_tour(self.long)
        set_base(self.base, tour, beaten_below=cost if self._our.follow_best else 0.0)
