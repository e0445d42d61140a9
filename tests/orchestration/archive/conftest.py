import pytest

from antjam.orchestration.cli import main


@pytest.fixture
def antjam(tmp_path, monkeypatch, capsys):
    """Run a command in an author's home folder, check its status, and return all that it said."""
    (home := tmp_path / "ada").mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.chdir(home)

    def run(*words, status=0):
        capsys.readouterr()
        found = main([str(word) for word in words])
        said = "".join(capsys.readouterr())
        assert found == status, said
        return said

    return run
