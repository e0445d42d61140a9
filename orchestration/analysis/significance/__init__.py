"""Two-sample tests, one per file; the file's name is the value of `statistics.test`.

Each file defines `TEST`, a `Significance` (see `_base.py`).
"""

from importlib import import_module

from antjam.orchestration.analysis.significance._base import Significance


def load_test(name: str) -> Significance:
    return import_module(f"{__name__}.{name}").TEST
