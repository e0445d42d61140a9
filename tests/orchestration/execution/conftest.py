import pytest

from tests.orchestration.execution.nodes import Cluster
from tests.orchestration.execution.runs import Stage


@pytest.fixture
def stage(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Stage(tmp_path)


@pytest.fixture(scope="module")
def head():
    cluster = Cluster()
    try:
        cluster.nodes[0].ready()
        yield cluster
    finally:
        cluster.close()


@pytest.fixture
def cluster(head, monkeypatch):
    """A head node with one core. Nodes that a test adds go with it."""
    for name, value in head.env.items():
        monkeypatch.setenv(name, value)
    yield head
    while len(head.nodes) > 1:
        head.nodes.pop().kill()
