"""The parameters whose values differ between the set-ups of one algorithm or environment."""

import pandas as pd

from antjam.core.parameters import show
from antjam.orchestration.analysis.identity import identifying
from antjam.orchestration.grid.labels import KINDS


def swept(setups: pd.DataFrame) -> pd.DataFrame:
    """Return a column such as `saco.rho` for each, which is empty in the rows of other names."""
    columns = {}
    for kind in KINDS:
        for name, own in setups.groupby(f"{kind}_name", sort=False):
            texts = own[f"{kind}_params"]
            has_files = kind == "environment" and own.reads_files.any()
            parsed = {text: identifying(text, has_files) for text in texts.unique()}
            for key in dict.fromkeys(key for values in parsed.values() for key in values):
                shown = {show(values[key]) for values in parsed.values() if key in values}
                if len(shown) > 1:
                    values = [_cell(parsed[text].get(key)) for text in texts]
                    columns[f"{name}.{key}"] = pd.Series(values, texts.index)
    return pd.DataFrame(columns, setups.index)


def _cell(value: object) -> object:
    return show(value) if isinstance(value, list | dict | bool) else value
