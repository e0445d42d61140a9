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
    layout = _layout(
        tuple(zip(fields, (np.asarray(v).dtype.str for v in fields.values()), strict=True))
    )
    return np.array([tuple(fields.values())], layout)[0]


@functools.cache  # numba knows a layout by its identity, and is slow to type a new one
def _layout(fields: tuple[tuple[str, str], ...]) -> np.dtype[Any]:
    return np.dtype((_Record, np.dtype(list(fields), align=True)))
