import ast
import sys
from pathlib import Path

import antjam.core

ALLOWED = {*sys.stdlib_module_names, "numpy", "numba", "llvmlite"}


def test_the_science_imports_only_numpy_numba_and_itself():
    strangers = []
    for path in Path(antjam.core.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                strangers += [
                    f"{path.name}: {name}"
                    for name in (prefix + alias.name for alias in node.names)
                    if name.split(".")[0] not in ALLOWED and not name.startswith("antjam.core.")
                ]
    assert strangers == []
