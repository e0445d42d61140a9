"""The config group `statistics`."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from antjam.core.errors import InputError, unknown
from antjam.core.measures import Measure
from antjam.core.parameters import parameter
from antjam.orchestration.config.measures import MEASURES, OwnMeasure, built_in
from antjam.orchestration.plugins import is_plugin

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
    within: float = parameter(
        5.0, "recovery_time waits until the cost is so many percent above its target", at_least=0
    )
    difference: float = parameter(
        1.0, "the report says how many seeds a difference of so many percent needs", above=0
    )

    def __post_init__(self) -> None:
        require_choice("statistics.test", self.test, TESTS)
        require_choice("statistics.correction", self.correction, CORRECTIONS)
        if not is_plugin(self.measure):
            require_choice("statistics.measure", self.measure, MEASURES)
        if not (isinstance(self.level, float) and 0 < self.level < 1):
            raise InputError(
                f"statistics.level is {self.level!r}; it must lie between 0 and 1, as 0.05 does"
            )

    @cached_property
    def chosen(self) -> Measure:
        """The measure that is tested. A user's file is first run here."""
        if is_plugin(self.measure):
            return OwnMeasure(self.measure)
        return built_in(self.within)[self.measure]

    @cached_property
    def measures(self) -> dict[str, Measure]:
        """All that a report may have, by their columns."""
        return built_in(self.within) | {self.chosen.name: self.chosen}


def require_choice(key: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise unknown(key, value, choices)
