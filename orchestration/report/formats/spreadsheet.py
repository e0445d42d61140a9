"""CSV that a spreadsheet can open without running a label as a formula."""

import pandas as pd

from antjam.orchestration.analysis.analyse import new_columns_last

_LABELS = ["instance", "environment", "algorithm", "first", "second", "city"]


def as_csv(frame: pd.DataFrame) -> str:
    """Put an apostrophe before a label that starts like a formula. Signs stay bare."""
    guarded = {
        name: frame[name].astype(str).str.replace(r"^(\s*[=+\-@])", r"'\1", regex=True)
        for name in frame.columns.intersection(_LABELS)
    }
    return new_columns_last(frame.assign(**guarded)).to_csv(index=False, lineterminator="\n")
