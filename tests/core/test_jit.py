"""The cache of compiled code, across real processes."""

import os
import subprocess
import sys

SCRIPT = """
import sys
from antjam.core.colony import kernel
from antjam.core.colony.records import record
from antjam.core.simd import keep_apart

@kernel
def inner(fields):
    keep_apart()
    return fields.b

@kernel
def read(fields):
    return inner(fields)

fields = {"ab": {"a": 1, "b": 2}, "ba": {"b": 3, "a": 4}}
print([read(record(**fields[order])) for order in sys.argv[1:]], len(read.stats.cache_misses))
"""


def test_later_processes_compile_nothing_and_keep_layouts_apart(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    env = os.environ | {"ANTJAM_CACHE_DIR": str(tmp_path / "cache")}
    outputs = [
        subprocess.check_output([sys.executable, "script.py", *orders], cwd=tmp_path, env=env)
        for orders in (["ab"], ["ba"], ["ab", "ba"])
    ]
    assert [output.decode().strip() for output in outputs] == ["[2] 1", "[3] 1", "[2, 3] 0"]
