"""The measures of a run. Errors need the optima, and the others are columns of the store."""

from typing import NamedTuple


class Measure(NamedTuple):
    title: str
    higher_is_better: bool = False
    absent: str = ""  # why a run may lack the measure, and the way out
    is_error: bool = False
    is_percent: bool = False

    @property
    def to_cost(self) -> int:
        """The factor that makes lower values the better ones."""
        return -1 if self.higher_is_better else 1


_NO_OPTIMA = "it needs the optimum of each state, which must be above 0 for a percentage"

MEASURES = {
    "offline_performance": Measure("offline performance"),
    "best_before_change": Measure("best before change"),
    "robustness": Measure(
        "robustness",
        True,
        "it needs a change, so m above 0 and more iterations than f, or periods above 1",
    ),
    "diversity": Measure(
        "diversity", True, "it needs diversity=true, and an algorithm that has a population()"
    ),
    "offline_error": Measure("offline error", False, _NO_OPTIMA, True),
    "relative_error": Measure("relative error", False, _NO_OPTIMA, True, True),
    "error_before_change": Measure("error before change", False, _NO_OPTIMA, True),
    "relative_error_at_most": Measure("greatest possible error", False, _NO_OPTIMA, True, True),
}
ERRORS = [name for name, measure in MEASURES.items() if measure.is_error]
