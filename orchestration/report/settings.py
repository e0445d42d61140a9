"""The config group `report`."""

from dataclasses import dataclass

from antjam.core.errors import InputError
from antjam.orchestration.analysis.published import PUBLICATIONS
from antjam.orchestration.analysis.settings import require_choice


@dataclass
class ReportSettings:
    """What the report holds beyond its tables."""

    figures: bool = True
    every_cell: bool = False  # draw them all, not only those of the extreme f and m
    published: str | None = None  # set our results beside this publication's

    def __post_init__(self) -> None:
        for name in ("figures", "every_cell"):
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"report.{name} is {value!r}; it must be true or false")
        if self.published is not None:
            require_choice("report.published", self.published, PUBLICATIONS)
