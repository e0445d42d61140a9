"""`report.labels`: the names that tables and figures print. CSV files keep the real ones."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

import pandas as pd

from antjam.core.errors import InputError
from antjam.orchestration.analysis.analyse import Analysis
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.grid.labels import LABELS, for_print

Value = TypeVar("Value")

_COLUMNS = (*LABELS, "first", "second")
_FIELDS = ("environment", "algorithms", "control")


class Printed:
    def __init__(self, analysis: Analysis, labels: Mapping[str, object] | None) -> None:
        given, self._names = labels or {}, dict[str, str]()
        for axis in LABELS if labels else ():
            seen: dict[str, str] = {}
            for label in analysis.summary[axis].unique():
                name = "".join(c if c.isprintable() else " " for c in for_print(label, given))
                if seen.setdefault(name, label) != label or not name.strip():
                    raise InputError(
                        f'report.labels prints "{label}" as "{name}"; give each its own name'
                    )
                self._names[label] = name
        self.originals = {name: label for label, name in self._names.items()}
        self.series = {name: str(given.get(name, name)) for name in sorted({*analysis.series.name})}
        self.cautions = [
            f'report.labels has "{key}", which labels nothing in this report.'
            for key in given
            if key not in self.series
            and all(for_print(label, {key: "\0"}) == label for label in self._names)
        ]

    def __call__(self, value: Value) -> Value:
        """Return a copy of an analysis, or of any of its pieces, under the names for print."""
        return self._renamed(value) if self._names else value

    def _renamed(self, value: Any, is_label: bool = False) -> Any:
        names = self._names
        if isinstance(value, pd.DataFrame):
            own = value.columns.intersection(list(_COLUMNS))
            if value.columns.name == "algorithm":
                return value.rename(columns=names)
            renamed = {c: value[c].map(lambda label: names.get(label, label)) for c in own}
            return value.assign(**renamed).rename(index=names)
        if dataclasses.is_dataclass(value) and not isinstance(value, type | StatisticsSettings):
            fields = (field.name for field in dataclasses.fields(value))
            changes = {f: self._renamed(getattr(value, f), f in _FIELDS) for f in fields}
            return dataclasses.replace(value, **changes)
        if isinstance(value, list):
            return [self._renamed(item, is_label) for item in value]
        return names.get(value, value) if is_label else value
