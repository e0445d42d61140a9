"""The config group `statistics`."""

from collections.abc import Collection
from dataclasses import dataclass

from antjam.core.errors import InputError, unknown
from antjam.core.parameters import parameter
from antjam.orchestration.config.measures import MEASURES

# Each is a file in analysis/significance/.
TESTS = ("mann_whitney", "paired_t", "student", "welch", "wilcoxon")
CORRECTIONS = ("none", "holm")


@dataclass
class StatisticsSettings:
    """How algorithms are compared. The defaults are the MIACO paper's."""

    test: str = "student"
    level: float = parameter(0.05, "of the tests; confidence intervals cover the rest")
    correction: str = "none"
    measure: str = "offline_performance"
    control: str | None = parameter(None, "test only this algorithm, against each other one")

    def __post_init__(self) -> None:
        require_choice("statistics.test", self.test, TESTS)
        require_choice("statistics.correction", self.correction, CORRECTIONS)
        require_choice("statistics.measure", self.measure, MEASURES)
        if not (isinstance(self.level, float) and 0 < self.level < 1):
            raise InputError(
                f"statistics.level is {self.level!r}; it must lie between 0 and 1, as 0.05 does"
            )


def require_choice(key: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise unknown(key, value, choices)
