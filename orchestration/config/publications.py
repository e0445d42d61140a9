"""Published results that a report can set beside its own. analysis/published/ has their tables."""

from typing import NamedTuple


class Publication(NamedTuple):
    citation: str
    environment: str  # the only one whose results are comparable
    means: str
    signs: str | None = None


PUBLICATIONS = {
    "miaco2011": Publication(
        "Mavrovouniotis and Yang (2011), Tables 1 and 2",
        "cyclic_traffic",
        means="table1.csv",
        signs="table2.csv",
    ),
    "weights2019": Publication(
        "Mavrovouniotis, Yang, Van, Li and Polycarpou (2019), supplement",
        "weight_changes",
        means="weight-changes-2019.csv",
    ),
}
