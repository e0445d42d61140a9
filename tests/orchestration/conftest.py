import pytest


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    """Work in an empty folder, as relative paths and default outputs start there."""
    monkeypatch.chdir(tmp_path)
