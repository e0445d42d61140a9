import ast
import subprocess
import sys
from pathlib import Path

import antjam.core

ALLOWED = {*sys.stdlib_module_names, "numpy", "numba", "llvmlite"}
# These are imported when they are needed: by a function, or by a reader that is itself loaded then.
LATE_READERS = {"arrow.py", "workbook.py"}
LATE = {"highspy", "matplotlib", "pyarrow", "python_calamine"}


def test_the_science_imports_only_numpy_numba_and_itself():
    strangers = []
    for path in Path(antjam.core.__file__).parent.rglob("*.py"):
        tree = ast.parse(path.read_text())
        for node in ast.walk(tree):
            allowed = (
                ALLOWED if node in tree.body and path.name not in LATE_READERS else ALLOWED | LATE
            )
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                strangers += [
                    f"{path.name}: {name}"
                    for name in (prefix + alias.name for alias in node.names)
                    if name.split(".")[0] not in allowed and not name.startswith("antjam.core.")
                ]
    assert strangers == []


def test_importing_it_and_loading_an_instance_brings_in_none_of_the_late_libraries():
    script = "import sys, antjam.core as core; core.load_instance('eil51'); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "numba" in done.stdout.split()
    assert LATE.isdisjoint(done.stdout.split())
