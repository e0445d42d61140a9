"""A change of results must come with a change of revision, or stale rows would mix with new ones.

After raising a revision: python -m tests.core.digests > tests/core/digests.json
"""

import json
import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

from tests.core.digests import digests


def in_new_process(request, *words, **env):
    command = [sys.executable, "-X", "importtime", "-m", "tests.core.digests", *words]
    done = subprocess.run(
        command, cwd=request.config.rootpath, env=os.environ | env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-2000:]
    return json.loads(done.stdout), done.stderr


@pytest.mark.slow
def test_a_cpu_without_wide_vectors_gives_the_same_bits(request):
    assert in_new_process(request, NUMBA_CPU_NAME="generic")[0] == digests()


def test_cached_kernels_give_the_same_bits_and_load_without_the_rest_of_numba(request):
    ours = digests(vehicles=False)
    theirs, imports = in_new_process(request, "--plain")
    assert theirs == ours
    assert "numba.core.runtime" in imports
    assert "numba.np.polynomial" not in imports


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="pinned on x86-64 Linux"
)
@pytest.mark.parametrize("vehicles", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_results_are_those_of_their_revisions(vehicles):
    pinned = json.loads(Path(__file__).with_name("digests.json").read_text())
    assert digests(vehicles=vehicles) == {
        k: v for k, v in pinned.items() if vehicles or "vehicles" not in k
    }
