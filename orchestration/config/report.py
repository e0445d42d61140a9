"""The config group `report`."""

from dataclasses import dataclass

from antjam.core.parameters import parameter
from antjam.orchestration.config.publications import PUBLICATIONS
from antjam.orchestration.config.statistics import require_choice


@dataclass
class ReportSettings:
    """What the report holds beyond its tables."""

    figures: bool = parameter(True, "false leaves them out, which is quicker")
    every_cell: bool = parameter(False, "draw all of a large grid, not a selection")
    tours: bool | None = parameter(None, "write each state's best tour; null does so for replay")
    only: tuple[str, ...] = parameter((), "narrow the report to these labels or names")
    latest: bool = parameter(False, "narrow the report to each plug-in's newest version")
    published: str | None = parameter(None, "set our results beside this publication's")

    def __post_init__(self) -> None:
        if self.published is not None:
            require_choice("report.published", self.published, PUBLICATIONS)
