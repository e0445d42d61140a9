import os
import subprocess
import sys

from antjam.core.compiling.cache_folders import IDLE_SECONDS, claim

USER = """
import sys, pathlib
from antjam.core.compiling.cache_folders import claim
claim(pathlib.Path(sys.argv[1]), keep=99).mkdir()
print(flush=True)
sys.stdin.read()
"""


def folders(parent):
    return sorted(path.name for path in parent.iterdir() if path.is_dir())


def test_only_the_latest_folders_stay_and_any_that_is_in_use(tmp_path):
    for age, name in enumerate("abcd", 1):
        (tmp_path / name).mkdir()
        (tmp_path / f"{name}.used").touch()
        os.utime(tmp_path / f"{name}.used", (1000 - age, 1000 - age))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", USER, tmp_path / "busy"], **pipes) as user:
        user.stdout.readline()
        os.utime(tmp_path / "busy.used", (1, 1))
        claim(tmp_path / "new", keep=3).mkdir()
        assert folders(tmp_path) == ["a", "b", "busy", "new"]
    claim(tmp_path / "newer", keep=3).mkdir()
    assert folders(tmp_path) == ["a", "new", "newer"]


def test_a_folder_that_takes_no_lock_goes_only_when_idle_and_a_strangers_never(tmp_path):
    for name, idle in (("0" * 16, 2 * IDLE_SECONDS), ("1" * 16, 60), ("notes", 2 * IDLE_SECONDS)):
        (tmp_path / name).mkdir()
        (mark := tmp_path / name / "lock").touch()
        os.utime(mark, (then := mark.stat().st_mtime - idle, then))
    claim(tmp_path / "new", keep=1)
    assert folders(tmp_path) == ["1" * 16, "notes"]
