"""CSV that a spreadsheet can open without running a label as a formula."""

import re
from typing import Any

import pandas as pd

from antjam.orchestration.analysis.analyse import new_columns_last
from antjam.orchestration.output import FORMULA

_LABELS = ["instance", "environment", "algorithm", "first", "second", "city"]


def as_csv(frame: pd.DataFrame, *, is_ordered: bool = False) -> str:
    """Put an apostrophe before a label that starts like a formula. Signs stay bare."""
    texts = [
        name
        for name in frame.columns
        if (name in _LABELS or "." in name) and not pd.api.types.is_numeric_dtype(frame[name])
    ]
    frame = frame.assign(**{name: _guarded(frame[name]) for name in texts})
    frame = frame if is_ordered else new_columns_last(frame)
    # Only a cell that holds a sign of the line end gets quotes, so the lines end in both at first.
    text = frame.to_csv(index=False, header=list(_guarded(frame.columns)), lineterminator="\r\n")
    return re.sub(r'("[^"]*")|\r', r"\1", text)


def _guarded(texts: Any) -> Any:
    return texts.astype(str).str.replace(FORMULA, r"'\1", regex=True)
