"""The cache of compiled code, across real processes."""

import os
import subprocess
import sys

import pytest
from llvmlite import binding

from antjam.core.compiling.kernel_cache import cache_folder

SCRIPT = """
import sys
from antjam.core.colony import kernel
from antjam.core.compiling.records import record

# So `inner` is called, as our kernels are, and not merged.
__name__ = "antjam.probe"
sys.modules[__name__] = sys.modules["__main__"]

@kernel
def inner(fields):
    return fields.b

@kernel
def read(fields):
    return inner(fields)

fields = {"ab": {"a": 1, "b": 2}, "ba": {"b": 3, "a": 4}}
print([read(record(**fields[order])) for order in sys.argv[1:]], len(read.stats.cache_misses))
"""


@pytest.mark.slow
def test_later_processes_compile_nothing_and_keep_layouts_apart(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    env = os.environ | {"ANTJAM_CACHE_DIR": str(tmp_path / "cache")}
    outputs = [
        subprocess.check_output([sys.executable, "script.py", *orders], cwd=tmp_path, env=env)
        for orders in (["ab"], ["ba"], ["ab", "ba"])
    ]
    assert [output.decode().strip() for output in outputs] == ["[2] 1", "[3] 1", "[2, 3] 0"]


HELPERS = """
import os
import numba
from antjam.core.colony import kernel

WEIGHTS = (float(os.environ["WEIGHT"]),)

@numba.njit
def weighed(x):
    return x * WEIGHTS[0]

@kernel
def shifted(x):
    return weighed(x) + {shift}
"""
CALLER = """
import helpers
from antjam.core.colony import kernel

@kernel
def outer(x):
    return helpers.shifted(x)

print(outer(1.0), len(outer.stats.cache_misses))
"""


def run(folder, *words, **variables):
    env = os.environ | {"ANTJAM_CACHE_DIR": str(folder / "cache")} | variables
    return subprocess.check_output([sys.executable, "-B", *words], cwd=folder, env=env, text=True)


@pytest.mark.slow
def test_a_kernel_is_compiled_again_after_a_change_of_a_callee_or_a_constant(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    outputs = []
    for shift, weight in [(10, "2"), (20, "2"), (20, "3"), (20, "2")]:
        (tmp_path / "helpers.py").write_text(HELPERS.format(shift=shift))
        outputs.append(run(tmp_path, "caller.py", WEIGHT=weight).split())
    assert outputs == [["12.0", "1"], ["22.0", "1"], ["23.0", "1"], ["22.0", "0"]]


@pytest.mark.slow
def test_a_callee_that_was_compiled_with_an_earlier_value_never_enters_the_cache(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "helpers.py").write_text(HELPERS.format(shift=0))
    notebook = "import helpers; helpers.shifted(1.0); helpers.WEIGHTS = (5.0,); import caller"
    run(tmp_path, "-c", notebook, WEIGHT="2")
    assert run(tmp_path, "-c", "import caller", WEIGHT="5").split() == ["5.0", "1"]


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("get_host_cpu_name", lambda: "another"),
        ("get_host_cpu_features", lambda: binding.FeatureMap(avx512f=False)),
    ],
)
def test_machines_with_other_cpus_share_no_file_of_the_cache(monkeypatch, name, other):
    here = cache_folder()
    monkeypatch.setattr(binding, name, other)
    assert cache_folder.__wrapped__() != here
