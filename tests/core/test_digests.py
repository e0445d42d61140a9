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


def test_a_cpu_without_wide_vectors_gives_the_same_bits(request):
    generic = subprocess.check_output(
        [sys.executable, "-m", "tests.core.digests"],
        cwd=request.config.rootpath,
        env=os.environ | {"NUMBA_CPU_NAME": "generic"},
    )
    assert json.loads(generic) == digests()


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="pinned on x86-64 Linux"
)
def test_results_are_those_of_their_revisions():
    assert digests() == json.loads(Path(__file__).with_name("digests.json").read_text())
