import multiprocessing

import pytest

from antjam.orchestration import check
from antjam.orchestration.cli import main
from tests.orchestration.check.plugins import ALGORITHM, ENVIRONMENT, written


def test_a_sound_plugin_exits_with_0(tmp_path, capsys):
    assert main(["check", written(tmp_path, ENVIRONMENT)]) == 0
    assert "ok      the same result in another process" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("new", "words"),
    [
        ("[seed, os.getpid()]", "in another process: the seed does not fix the result"),
        ("os._exit(9)", "the process died with status 9"),
    ],
)
def test_a_fault_that_needs_another_process_exits_with_1(tmp_path, capsys, new, words):
    assert main(["check", written(tmp_path, ALGORITHM, "rng(seed)", f"rng({new})")]) == 1
    assert words in capsys.readouterr().out


def test_an_endless_loop_is_ended(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(check, "PATIENCE_SECONDS", 0.2)
    assert main(["check", written(tmp_path, ALGORITHM, "return self.best", "while 1: pass")]) == 1
    assert "is a loop endless?" in capsys.readouterr().out
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("(Algorithm)", "", "defines no subclass"),
        ("(Algorithm):", "(Algorithm)", "mine.py, line 6: SyntaxError"),
        ("Shuffle", "MIACO", 'the name "miaco" is taken'),
    ],
)
def test_a_file_that_a_grid_would_refuse_exits_with_2(tmp_path, capsys, old, new, words):
    assert main(["check", written(tmp_path, ALGORITHM, old, new)]) == 2
    assert words in capsys.readouterr().err
