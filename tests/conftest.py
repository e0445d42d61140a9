import os
import signal
import subprocess
import sys

import pytest


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and the processes under test would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    """Put the test that waits for a second compilation last, to overlap it with the others."""
    items.sort(key=lambda item: "generic_digests" in item.fixturenames)


@pytest.fixture(scope="session", autouse=True)
def _generic_run(request):
    if not any("generic_digests" in item.fixturenames for item in request.session.items):
        yield None
        return
    with subprocess.Popen(
        [sys.executable, "-m", "tests.core.digests"],
        cwd=request.config.rootpath,
        env=os.environ | {"NUMBA_CPU_NAME": "generic"},
        stdout=subprocess.PIPE,
    ) as process:
        yield process
        process.kill()


@pytest.fixture
def generic_digests(_generic_run):
    """The output of `tests.core.digests` when compiled for the plainest CPU."""
    return _generic_run.stdout.read()
