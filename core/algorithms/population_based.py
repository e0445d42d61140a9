"""What P-ACO and the algorithms with immigrants share: trails that a memory of tours lays."""

from antjam.core.algorithms.ant_algorithm import AntAlgorithm
from antjam.core.colony.parts.memory import Memory, cost_anew, offer_stored, rebuild_trails
from antjam.core.colony.parts.trails import reset_trails
from antjam.core.environments import Landscape
from antjam.core.parameters import parameter


class PopulationBased(AntAlgorithm):
    """Each of K stored tours adds (tau_max - tau_init) / K to its edges. Nothing evaporates."""

    tau_max: float = parameter(
        1.0, "the trail of an edge in all stored tours", at_least=1e-15, at_most=1e15
    )
    tau_init: float | str = parameter(
        "linear",
        "the trail of an edge in none: 1 / (n - 1), 1 / n^2, 1 / nearest-neighbour cost, a number",
        at_least=1e-30,
        choices=("linear", "quadratic", "nearest_neighbour"),
    )
    count_stored: bool = parameter(False, "stored tours, costed anew, count toward the best")

    def validate(self) -> None:
        super().validate()
        if not isinstance(self.tau_init, str):
            self._require_at_most("tau_init", "tau_max")

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        reset_trails(self.trails, self.params.tau_init)

    def _derived(self, landscape: Landscape) -> dict[str, float]:
        match self._our.tau_init:
            case "linear":
                level = 1 / (landscape.size - 1)
            case "quadratic":
                level = 1 / landscape.size**2
            case "nearest_neighbour":
                level = 1 / self._nearest_neighbour_cost(landscape)
            case number:
                level = float(number)
        return {"tau_init": min(level, self._our.tau_max)}

    def _carry_over(self, memory: Memory, landscape: Landscape) -> None:
        """Repair the tours of a long-term memory after a change, and cost them anew."""
        self._repair(memory.tours[: memory.state.count], landscape)
        cost_anew(memory, self.costs)
        self.evaluations_used += memory.state.count
        if self._our.count_stored:
            offer_stored(self.colony, memory)

    def _lay_trails(self, memory: Memory) -> None:
        rebuild_trails(self.trails, memory, self.params.tau_init, self._our.tau_max)
