"""The measures that a run records, each a column of the store."""

from typing import NamedTuple


class Measure(NamedTuple):
    title: str
    higher_is_better: bool = False
    absent: str = ""  # why a run may lack the measure, and the way out

    @property
    def to_cost(self) -> int:
        """The factor that makes lower values the better ones."""
        return -1 if self.higher_is_better else 1


MEASURES = {
    "offline_performance": Measure("offline performance"),
    "best_before_change": Measure("best before change"),
    "robustness": Measure(
        "robustness", True, "it needs a change, so m above 0 and more iterations than f"
    ),
    "diversity": Measure(
        "diversity", True, "it needs diversity=true, and an algorithm that has a population()"
    ),
}
