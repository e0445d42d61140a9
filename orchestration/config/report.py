"""The config group `report`."""

import re
from dataclasses import dataclass

from antjam.core.errors import InputError
from antjam.core.parameters import parameter, show
from antjam.orchestration.config.publications import load_publication

_PER_INCH = {"in": 1, "mm": 25.4, "cm": 2.54, "pt": 72.27}


@dataclass
class ReportSettings:
    """What the report holds beyond its tables."""

    figures: bool = parameter(True, "false leaves them out, which is quicker")
    every_cell: bool = parameter(False, "draw all of a large grid, not a selection")
    tours: bool | None = parameter(None, "write each state's best tour; null does so for replay")
    only: tuple[str, ...] = parameter((), "narrow the report to these labels or names")
    latest: bool = parameter(False, "narrow the report to each plug-in's newest version")
    published: str | None = parameter(None, "a publication's name, or the path of your CSV")
    labels: dict[str, str | int] | None = parameter(None, "names for print, as in {saco: S-ACO}")
    width: float | str = parameter(6.6, "of figures: inches, or as in 88mm, 8.8cm or 252pt")

    def __post_init__(self) -> None:
        # Read here, so that a fault shows before the run, and the table travels with a job.
        self.publication = None if self.published is None else load_publication(self.published)
        if not 2.5 <= self.inches <= 20:
            shown = show(self.width)
            raise InputError(
                f"report.width is {shown}; give 2.5 to 20 inches, as in 3.5, 88mm, 8.8cm or 252pt"
            )

    @property
    def inches(self) -> float:
        match = re.fullmatch(r"(\d+\.?\d*) ?(in|mm|cm|pt)?", show(self.width))
        return float(match[1]) / _PER_INCH[match[2] or "in"] if match else 0.0
