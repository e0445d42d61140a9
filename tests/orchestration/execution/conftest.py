import pytest

from tests.orchestration.execution.nodes import Cluster
from tests.orchestration.execution.runs import Stage


@pytest.fixture
def stage(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Stage(tmp_path)


@pytest.fixture(scope="module")
def head():
    with Cluster() as cluster:
        yield cluster


@pytest.fixture
def cluster(head, monkeypatch):
    """The head node. Nodes that a test adds go with it."""
    for name, value in head.env.items():
        monkeypatch.setenv(name, value)
    yield head
    while len(head.nodes) > 1:
        head.nodes.pop().kill()
