"""Named scalars that kernels and Python can both read and write."""

import functools
from typing import Any

import numpy as np

Record = Any


class _Record(np.void):  # type: ignore[misc]
    """Like `np.record`, whose own attributes are so slow that they double a kernel's call."""

    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


def record(**fields: Any) -> Record:
    """Pack numbers into one mutable record, whose fields are attributes."""
    layout = _layout(tuple((name, np.asarray(value).dtype.str) for name, value in fields.items()))
    return np.array([tuple(fields.values())], layout)[0]


def updated(old: Record, values: dict[str, Any]) -> Record:
    """Write values in place. If one does not fit its field, return a record of another layout."""
    names = old.dtype.names
    numbers = {name: value for name, value in values.items() if is_number(value)}
    fit = (np.can_cast(np.asarray(value).dtype, old.dtype[name]) for name, value in numbers.items())
    if numbers.keys() != values.keys() & names or not all(fit):
        fields = {name: old[name] for name in names if name not in values}
        return record(**fields | numbers)
    for name, value in numbers.items():
        old[name] = value
    return old


def is_number(value: object) -> bool:
    """Whether a record can hold it."""
    return isinstance(value, int | float | np.generic) and np.asarray(value).dtype.kind in "biuf"


@functools.cache  # numba knows a layout by its identity, and is slow to type a new one
def _layout(fields: tuple[tuple[str, str], ...]) -> np.dtype[Any]:
    return np.dtype((_Record, np.dtype(list(fields), align=True)))
