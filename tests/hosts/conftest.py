import pytest

from tests.hosts.lab import Lab, obstacle
from tests.orchestration.execution.runs import Stage


def pytest_configure():
    if reason := obstacle():
        raise pytest.UsageError(reason)


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as lab:
        yield lab.boot()


@pytest.fixture
def stage(lab, monkeypatch):
    monkeypatch.chdir(lab.shared)
    return Stage(lab.shared)
