"""Two-sample tests, one per file; the file's name is the value of `statistics.test`.

Each file defines `TEST`, a `Significance` (see `_base.py`).
"""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from antjam.orchestration.analysis.significance._base import Significance

# Listed without importing them, since SciPy takes a second to load.
TESTS = tuple(module.name for module in iter_modules(__path__) if not module.name.startswith("_"))


def load_test(name: str) -> "Significance":
    return import_module(f"{__name__}.{name}").TEST
