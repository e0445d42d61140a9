"""Two runs share a set-up if and only if the same code met the same data."""

import importlib.machinery
import importlib.util
import os
import pickle
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest

from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from antjam.orchestration.config import load_config
from antjam.orchestration.grid.expand import expand
from tests.orchestration.plugins.study import algorithm, environment, level, setups, write
from tests.orchestration.user import TINY, run

pytestmark = pytest.mark.usefixtures("in_tmp_path")

BESIDE = "sys.path.insert(0, str(pathlib.Path(__file__).parents[1] / 'lib'))"
# How the plug-in gets N, the file that holds it, and any further files.
WAYS = {
    "import": ({"top": "import helpers", "value": "helpers.N"}, "study/helpers.py", {}),
    "relative": ({"top": "from .helpers import N"}, "study/helpers.py", {}),
    "late": ({"late": "from helpers import N"}, "study/helpers.py", {}),
    "default": (
        {"top": "from helpers import N", "members": "n: int = N", "value": "self.n"},
        "study/helpers.py",
        {},
    ),
    "through a package": (
        {"top": "import ops.a", "value": "ops.a.N"},
        "study/ops/deep/b.py",
        {"study/ops/__init__.py": "", "study/ops/a.py": "from .deep.b import N"},
    ),
    "star": (
        {"top": "from ops import *", "value": "b.N"},
        "study/ops/b.py",
        {"study/ops/__init__.py": "__all__ = ['b']"},
    ),
    "by name": (
        {"top": "import importlib", "value": "importlib.import_module('helpers').N"},
        "study/helpers.py",
        {},
    ),
    "by a computed name": (
        {
            "top": "from importlib import import_module",
            "members": "op: str = 'b'",
            "value": "import_module(f'ops.{self.op}').N",
        },
        "study/ops/b.py",
        {},
    ),
    "on the path": ({"top": "from helpers import N"}, "path/helpers.py", {}),
    "on its own path": (
        {"top": f"import sys, pathlib; {BESIDE}; from own_lib import N"},
        "lib/own_lib.py",
        {},
    ),
    "ahead of its own folder": (
        {"top": f"import sys, pathlib; {BESIDE}; from own_lib import N"},
        "lib/own_lib.py",
        {"study/own_lib.py": "N = 1"},
    ),
    "editable": ({"top": "from mylab.b import N"}, "src/mylab/b.py", {"src/mylab/__init__.py": ""}),
}


class Editable:
    """Finds a package as the hook of `pip install --editable` does."""

    @staticmethod
    def find_spec(name, *_):
        file = Path("src/mylab/__init__.py").absolute()
        if name == "mylab" and file.exists():
            return importlib.util.spec_from_file_location(name, file)
        return None


@pytest.fixture(autouse=True)
def _own_places(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path / "path")
    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, Editable])
    yield
    for name, module in list(sys.modules.items()):
        if str(tmp_path) in str(vars(module).get("__file__")):
            del sys.modules[name]


@pytest.mark.slow
@pytest.mark.parametrize(("use", "file", "others"), WAYS.values(), ids=WAYS)
def test_an_edit_to_imported_code_gives_new_runs_and_to_other_code_none(use, file, others, capsys):
    environment("study/level.py", **{"value": "N"} | use)
    for path, text in others.items():
        write(path, text)
    for number in (30, 45, 30):
        write(file, f"N = {number}")
        write("study/plots.py", f"print({number + setups() if Path('out').exists() else 0})")
        assert level() == number
    assert setups() == 2
    assert "does not cover" not in capsys.readouterr().err


def test_imports_that_never_run_or_name_a_library_leave_the_key_to_the_one_file(capsys):
    top = "import statistics, typing\nif typing.TYPE_CHECKING: import helpers\n"
    top += "if __name__ == '__main__': import helpers"
    environment("study/level.py", "statistics.mean([20, 40])", top)
    assert level() == 30
    write("study/helpers.py", "N = 1")
    write("study/statistics.py", "raise SystemExit")
    assert (level(), setups()) == (30, 1)
    assert "and not " + str(Path("study/statistics.py").absolute()) in capsys.readouterr().err


def test_what_pip_has_installed_into_a_folder_on_the_path_is_a_library():
    environment("study/level.py", "30", "import tiny_library")
    write("path/tiny_library-1.dist-info/RECORD", "tiny_library.py,,")
    for text in ("", "# another release"):
        write("path/tiny_library.py", text)
        level()
    assert setups() == 1


def test_each_plugin_has_its_own_helpers_also_within_one_run():
    for folder, number in (("a", 30), ("b", 45)):
        write(f"{folder}/helpers.py", f"N = {number}")
        environment(f"{folder}/level.py", "N", late="from helpers import N")
    algorithm("c/mine.py", "0", late="import helpers; assert helpers.N == 'c'")
    write("c/helpers.py", "N = 'c'")
    assert run("environments=[a/level.py,b/level.py]", "algorithms=c/mine.py", "seeds=1") == 0
    assert list(load_runs("out").offline_performance) == pytest.approx([30, 45])
    assert "helpers" not in sys.modules


def test_a_moved_study_and_the_kept_source_find_their_runs():
    environment("study/level.py", "N", "from ops.b import N; import helpers")
    write("study/ops/b.py", "N = 30")
    write("path/helpers.py", "")
    level()
    shutil.move("study", "moved")
    level("moved/level.py")
    shutil.rmtree("path")
    (kept,) = Path("out/sources").glob("*/level.py")
    assert (level(kept), setups()) == (30, 1)


def test_a_helpers_kernel_is_never_stale():
    top = "import helpers; from antjam.core.colony import kernel\n"
    environment("study/level.py", "outer()", top + "@kernel\ndef outer(): return helpers.inner()")
    for number in (30, 45):
        write(
            "study/helpers.py",
            f"import numba\n@numba.njit(cache=True)\ndef inner(): return {number}",
        )
        assert level() == number


def test_data_that_a_kernel_took_at_import_is_never_stale():
    top = "import pathlib; from antjam.core.colony import kernel\n"
    top += "DATA = pathlib.Path(__file__).with_name('n.txt'); N = int(DATA.read_text())\n"
    top += "@kernel\ndef read(): return N"
    environment("study/level.py", "read()", top, "def content(self): return DATA.read_text()")
    for number in (30, 45, 30):
        write("study/n.txt", str(number))
        assert level() == number


def test_a_plugin_may_extend_another_or_only_name_its_class():
    environment("study/base.py", "self.n", members="n: int = 30")
    write("study/named.py", "from base import Level")
    write("study/more.py", "from base import Level\nclass More(Level):\n    n = 45")
    assert (level("study/named.py"), level("study/more.py")) == (30, 45)


def test_a_spawned_process_can_import_a_helper():
    write("study/helpers.py", "def number(): return 30")
    late = "with multiprocessing.get_context('spawn').Pool(1) as pool: n = pool.apply(number)"
    environment(
        "study/level.py", "n", "import multiprocessing; from helpers import number", late=late
    )
    assert level("study/level.py", "f=10") == 30


@pytest.mark.parametrize("place", ["study", "path"])
def test_a_compiled_module_enters_the_key(place):
    built = next(Path(sysconfig.get_config_var("DESTSHARED")).glob("_bisect.*"), None)
    if built is None:
        pytest.skip("this Python has no extension module to borrow")
    write(f"{place}/fast/__init__.py", "from ._bisect import bisect_left")
    copy = Path(shutil.copy(built, f"{place}/fast"))
    environment("study/level.py", "fast.bisect_left(range(99), 30)", "import fast")
    assert level() == 30
    Path("rebuilt").write_bytes(copy.read_bytes() + b"\0")
    Path("rebuilt").replace(copy)
    if place == "study":
        assert (level(), setups()) == (30, 2)
    else:  # this process has the old one, under its one name
        assert run("environments=study/level.py") == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\n\n1 / 0", "study/helpers.py, line 3: ZeroDivisionError"),
        ("def (", "study/helpers.py, line 1: SyntaxError"),
        ("import helpres", "line 1: ModuleNotFoundError: No module named 'helpres'"),
        ("", "study/level.py, line 4: ImportError: cannot import name 'N' from 'helpers'"),
    ],
)
def test_a_fault_in_a_helper_is_named_by_its_file_and_line(text, words, capsys):
    environment("study/level.py", "N", "from helpers import N")
    write("study/helpers.py", text)
    assert run("environments=study/level.py") == 2
    assert words in capsys.readouterr().err


def test_a_rebuilt_program_gets_new_runs():
    shutil.copytree(Path(__file__).parents[3] / "examples/external_program", "study")
    for edit in ("", "# rebuilt"):
        with Path("study/two_opt.py").open("a") as file:
            file.write(edit)
        assert run("algorithms=study/wrapper.py", "seeds=1") == 0
    assert setups() == load_runs("out").algorithm_content.nunique() == 2


def test_a_content_that_changes_while_the_grid_runs_fails_the_run(capsys):
    members = "def content(self): return Path('build').read_text()"
    algorithm("mine.py", "0", "from pathlib import Path", members, "Path('build').write_text('2')")
    write("build", "1")
    assert run("algorithms=mine.py") == 1
    assert 'is "2" here and now, but "1" in the key' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("use", "named"),
    [
        ({"value": "int(open('n.txt').read())"}, "n.txt"),
        ({"top": "N = int(np.loadtxt('n.txt'))", "value": "N"}, "n.txt"),
        ({"value": "30 + __import__('subprocess').call('true')"}, "true"),
        ({"value": "__import__('unfore' + 'seen').N"}, "unforeseen.py"),
    ],
)
def test_what_the_key_cannot_see_is_named_each_time(use, named, capsys):
    environment("study/level.py", **use)
    write("n.txt", "30")
    write("path/unforeseen.py", "N = 30")
    os.utime("n.txt", (0, 0))
    for _ in range(2):
        assert level() == 30
        assert f"{named}, which its key does not cover" in capsys.readouterr().err
    assert named in Path("out/report.html").read_text("utf-8")


def test_a_default_from_outside_the_code_is_named_when_it_changes(monkeypatch, capsys):
    environment("study/level.py", "self.n", "import os", "n: int = int(os.environ['N'])")
    monkeypatch.setenv("N", "30")
    level()
    monkeypatch.setenv("N", "45")
    shutil.move("study", "elsewhere")
    level("elsewhere/level.py")
    assert "the default of n is 45 now, but the stored runs" in capsys.readouterr().err
    level("elsewhere/level.py", "seeds=2")
    assert main(["report", "out"]) == 0
    assert "mix runs with different parameters" in Path("out/report.html").read_text("utf-8")


def test_check_names_the_files_in_the_key_and_those_outside_it(capsys):
    algorithm("study/mine.py", "N", "from helpers import N")
    write("study/helpers.py", "N = len(open('n.txt').read())")
    write("n.txt", "30")
    assert main(["check", "study/mine.py"]) == 0
    shown = capsys.readouterr().out
    assert "ok      its key covers helpers.py" in shown
    assert "n.txt, which its key does not cover" in shown


def test_data_that_a_module_has_kept_never_reaches_the_next_command():
    top = "import functools\n@functools.cache\ndef read(): return int(open('n.txt').read())"
    environment("study/level.py", "read()", top, "def content(self): return open('n.txt').read()")
    for number in (30, 45):
        write("n.txt", str(number))
        assert level() == number


def test_a_grid_can_be_sent_after_its_plugin_was_read_again():
    algorithm("mine.py", "0")
    first, second = (expand(load_config([*TINY, "algorithms=mine.py"]))[0] for _ in range(2))
    for grid in (first, second):
        assert pickle.loads(pickle.dumps(grid)).setups[0].id == second.setups[0].id


def test_a_pickle_gives_the_plugin_its_own_class():
    write("study/model.py", "class Model: pass")
    value = "30 if isinstance(pickle.loads(b'cmodel\\nModel\\n)R.'), model.Model) else 45"
    environment("study/level.py", value, "import pickle, model")
    assert level() == 30
    assert "model" not in sys.modules


def test_two_files_with_one_key_are_said_to_run_once(capsys):
    for folder in "ab":
        algorithm(f"{folder}/mine.py", "0")
    run("algorithms=[a/mine.py,b/mine.py]")
    assert "b/mine.py has the same key as a/mine.py" in capsys.readouterr().err
