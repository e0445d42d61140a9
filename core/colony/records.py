"""Named scalars that kernels and Python can both read and write."""

from typing import Any

import numpy as np

Record = Any


def record(**fields: float) -> Record:
    """Pack numbers into one mutable record, whose fields are attributes."""
    layout = np.dtype([(name, type(value)) for name, value in fields.items()], align=True)
    return np.array([tuple(fields.values())], np.dtype((np.record, layout)))[0]
