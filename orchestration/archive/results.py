"""What of a row is its result, and whether two results are the same."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np

# Every release has stored these. CPU time, labels and where it ran are no result.
MEASURED = ["offline_performance", "best_before_change", "robustness"]
RESULTS = [*MEASURED, "diversity", "missed_changes", "trace", "trace_ends", "best_tour"]
RESULTS += ["positions", "loads"]


def digest_of(row: Mapping[str, Any]) -> bytes:
    digest = hashlib.blake2b(digest_size=16)
    for name in RESULTS:
        values = np.asarray(() if row[name] is None else row[name], np.float64)
        digest.update(f"{name} {values.size}".encode() + values.tobytes())
    return digest.digest()


def difference(one: Mapping[str, Any], other: Mapping[str, Any]) -> str:
    """Say in what two results differ first, and by how much."""
    name = next(name for name in RESULTS if not np.array_equal(one[name], other[name]))
    a, b = one[name], other[name]
    if not (isinstance(a, float) and isinstance(b, float)):
        return f"{name} differs"
    return f"{name} is {a!r} against {b!r}" + (f" ({100 * (b - a) / a:+.3g}%)" if a else "")
