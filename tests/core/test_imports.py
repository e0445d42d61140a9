import ast
import sys
from pathlib import Path

import antjam.core

ALLOWED = {*sys.stdlib_module_names, "numpy", "numba", "llvmlite"}
# Only functions may import these, when they are needed.
LATE = {"highspy", "pyarrow", "python_calamine"}


def test_the_science_imports_only_numpy_numba_and_itself():
    strangers = []
    for path in Path(antjam.core.__file__).parent.rglob("*.py"):
        tree = ast.parse(path.read_text())
        for node in ast.walk(tree):
            allowed = ALLOWED if node in tree.body else ALLOWED | LATE
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                strangers += [
                    f"{path.name}: {name}"
                    for name in (prefix + alias.name for alias in node.names)
                    if name.split(".")[0] not in allowed and not name.startswith("antjam.core.")
                ]
    assert strangers == []
