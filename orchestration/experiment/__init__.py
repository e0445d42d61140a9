"""From a grid to its report. Every worker imports the API, and so this, which loads nothing."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Experiment:
    """The results of one grid.

    `summary` and `tests` are the tables of summary.csv and tests.csv. `failures` has a row for
    each replicate that failed, with its `error`. `output` is where all of it is stored.
    """

    summary: "pd.DataFrame"
    tests: "pd.DataFrame"
    failures: "pd.DataFrame"
    output: str
