"""What an archive holds. Each is verified after the author's files are gone."""

import base64
import gzip
import io
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

from antjam.core.algorithms import SACO
from antjam.orchestration import run_experiment
from antjam.orchestration.archive.privacy import Censor, scrubbed, without_its_folder
from antjam.orchestration.plugins import captured
from tests.core.instances.readers.test_vehicles import SOLUTION, VRP
from tests.orchestration.archive.forgery import GRID, INLINE, text_of
from tests.test_release_1_2_store import GRIDS, SHARED, write_hours

STORES = Path(__file__).parents[2] / "stores"
STOPS = "name,x,y\na,0,0\nb,3,1\nc,5,4\nd,1,6\ne,-2,3\nf,7,7\n"
SHORT = ["f=2", "iterations=4", "seeds=3", "report.figures=false", INLINE, "output=out"]
PLUGIN = """
from pathlib import Path
from antjam.core.algorithms import SACO
from helper import HALF

class Mine(SACO):
    name = "mine"
    table: str = ""

    def start(self, landscape, seed):
        self.rho = HALF * float(Path(self.table or Path(__file__).parent / "rho.txt").read_text())
        super().start(landscape, seed)
"""


def as_referee(antjam, *words, status=0):
    home = Path.cwd()
    shutil.move("paper.zip", home.parent)
    for path in home.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    assert str(home) not in text_of("../paper.zip")
    return antjam("verify", "../paper.zip", "sample=all", INLINE, *words, status=status)


def write_plugin():
    for name, text in {"mine.py": PLUGIN, "helper.py": "HALF = 0.5", "rho.txt": "0.8"}.items():
        Path(name).write_text(text)


def test_the_best_known_solution_travels_beside_its_instance(antjam):
    Path("four.vrp").write_text(VRP)
    Path("four.sol").write_text(SOLUTION)
    antjam("instances=four.vrp", "cities.fraction=1", "m=0", "algorithms=saco", *SHORT)
    antjam("pack", "out", "paper.zip")
    names = [Path(name) for name in zipfile.ZipFile("paper.zip").namelist()]
    (instance,) = [name for name in names if name.suffix == ".vrp"]
    assert instance.with_suffix(".sol") in names
    as_referee(antjam)


def test_own_instances_and_matrices_travel_from_any_folder(antjam, monkeypatch):
    home = Path.cwd()
    Path("data/hours").mkdir(parents=True)
    Path("data/stops.csv").write_text(STOPS)
    for hour in (9, 10, 11):
        costs = np.random.default_rng(hour).integers(1, 50, (6, 6)) * (1 - np.eye(6))
        np.savetxt(f"data/hours/{hour}.csv", costs, "%d", ",")
    antjam("instances=data/stops.csv", "m=0.5", "algorithms=saco", *SHORT)
    antjam(
        "environments=replay", f"params.replay.files={home}/data/hours", "algorithms=paco", *SHORT
    )
    antjam("report", "out")
    Path("out/passwords.csv").write_text("mine alone")
    monkeypatch.chdir(home.parent)
    assert "Included" in antjam("pack", home / "out", home / "paper.zip")
    monkeypatch.chdir(home)
    names = {Path(name).name for name in zipfile.ZipFile("paper.zip").namelist()}
    assert names >= {"stops.csv", "10.csv", "README.md", "requirements.txt", "report.html"}
    assert "passwords.csv" not in names
    assert "6 of 6 runs rerun, of which 6 are identical" in as_referee(antjam)


def test_a_plugin_travels_with_its_modules_its_data_and_a_measure(antjam):
    write_plugin()
    Path("worst.py").write_text(
        "from antjam.core import Measure\nclass Worst(Measure):\n"
        "    def of(self, run): return run.trace.max()"
    )
    own = f"params.mine.table={Path('rho.txt').absolute()}", "statistics.measure=worst.py"
    antjam(*GRID, "algorithms=[saco,mine.py]", *own, "output=out")
    said = antjam("pack", "out", "paper.zip")
    assert "a label in them has a home" in said
    assert "is not included" not in said
    refusal = antjam("verify", "paper.zip", status=2)
    assert all(name in refusal for name in ("mine.py", "helper.py", "worst.py", "trust=true"))
    assert "8 are identical" in as_referee(antjam, "trust=true")


@pytest.mark.parametrize("is_included", [False, True])
def test_a_file_that_no_parameter_names_is_named_or_included(antjam, is_included):
    write_plugin()
    antjam(*GRID, "algorithms=mine.py", "output=out")
    antjam("pack", "out", "paper.zip", *["include=[rho.txt]"] * is_included)
    readme = zipfile.ZipFile("paper.zip").read("README.md").decode()
    assert ("mine uses ~/rho.txt, which is not included" in readme) != is_included
    said = as_referee(antjam, "trust=true", status=0 if is_included else 1)
    assert ("4 are identical" if is_included else "FileNotFoundError") in said


def test_an_edited_instance_is_named_and_its_runs_are_not_verified(antjam):
    Path("stops.csv").write_text(STOPS)
    antjam("instances=stops.csv", "m=0.5", "algorithms=saco", *SHORT)
    Path("stops.csv").write_text(STOPS.replace("7,7", "7,8"))
    assert "The instance stops was not found" in antjam("pack", "out", "paper.zip")
    assert "the archive lacks its instance" in as_referee(antjam, status=1)


def test_a_source_with_a_credential_stays_at_home(antjam):
    write_plugin()
    Path("helper.py").write_text("HALF = 0.5  # from https://ada:sesame@example.org/")
    antjam(*GRID, "algorithms=mine.py", "output=out")
    assert "helper.py is left out" in antjam("pack", "out", "paper.zip")
    assert "sesame" not in text_of("paper.zip")


def test_a_class_from_a_script_travels_without_the_scripts_path(antjam):
    space = {"SACO": SACO, "__name__": "__main__", "__file__": str(Path("paper.py").absolute())}
    text = "class Slow(SACO):\n  name = 'slow'\n  def validate(self): pass"
    exec(text, space)
    given = dict(word.split("=") for word in [*GRID, "output=out"] if "algorithms" not in word)
    given |= {"cities.fraction": 0.4, "f": 3, "m": 0.5, "iterations": 6, "seeds": 2}
    run_experiment(given | {"algorithms": [space["Slow"]], "report.figures": False}, progress=False)
    antjam("pack", "out", "paper.zip")
    with zipfile.ZipFile("paper.zip") as zipped:
        (code,) = (zipped.read(name) for name in zipped.namelist() if name.endswith("Slow.py"))
    hidden = base64.b64decode(re.search(rb'b"(.*)"', code)[1])
    assert b"xxx/paper.py" in hidden
    assert captured.digest_in(code)
    assert "2 are identical" in as_referee(antjam, "trust=true")


@pytest.mark.parametrize("release", ["format-1", "release-1.1"])
def test_the_store_of_a_release_is_packed_and_verified(antjam, release):
    assert "will not verify" not in antjam("pack", STORES / release, "paper.zip")
    assert "only the CSV files" in as_referee(antjam, "trust=true")


@pytest.mark.slow
def test_the_store_of_1_2_is_packed_with_the_times_that_it_needs(antjam):
    write_hours()
    shutil.copytree(STORES / "release-1.2", "out")
    antjam(*SHARED, *GRIDS[2], "seeds=3", "output=out")
    antjam("pack", "out", "paper.zip")
    assert "18 of 18 runs rerun" in as_referee(antjam)


@pytest.mark.slow
def test_a_tuning_is_verified_with_its_trials(antjam):
    space = "params.saco.rho=interval(0.1,0.9)"
    antjam("tune", *GRID, "algorithms=saco", space, "tune.runs=12", "output=out")
    antjam("pack", "out", "paper.zip")
    assert "tuned.yaml" in zipfile.ZipFile("paper.zip").namelist()
    assert re.search(r"(\d+) of \1 runs rerun, of which \1 are", as_referee(antjam))


def test_a_report_that_does_not_follow_is_warned_of_and_other_files_stay(antjam):
    antjam(*GRID, "output=out")
    Path("out/tests.csv").write_text("sign\n?\n")
    assert "will not verify" in antjam("pack", "out", "paper.zip")
    Path("thesis.zip").write_text("years")
    assert "is no archive" in antjam("pack", "out", "thesis.zip", status=2)
    assert Path("thesis.zip").read_text() == "years"


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        ("a=/home/bo/x.csv,/Users/cy/y", "a=~/x.csv,~/y"),
        ('"C:\\\\Users\\\\di\\\\z"', '"~\\\\z"'),
        ("s3://key:secret@bucket/home/bo", "s3://***@bucket/home/bo"),
    ],
)
def test_any_home_and_any_credential_is_scrubbed(text, clean):
    assert scrubbed(text) == clean


def test_included_files_keep_their_places_and_a_word_is_no_file(antjam):
    Path("code/data").mkdir(parents=True)
    Path("notes").write_text("sesame")
    Path("code/data/rho.txt").write_text("0.8")
    Path("code/helper.py").write_text("HALF = 0.5  # as in /home/you/helper.py")
    text = PLUGIN.replace('"rho.txt"', '"data/rho.txt"')
    Path("code/mine.py").write_text(
        text.replace("    table:", '    mode: str = "notes"\n    table:')
    )
    antjam(*GRID, "algorithms=code/mine.py", "output=out")
    antjam("pack", "out", "paper.zip", "include=[code/data]")
    assert "sesame" not in text_of("paper.zip")
    assert "4 are identical" in as_referee(antjam, "trust=true")


def test_variants_by_path_and_an_own_published_table_survive_scrubbing(antjam):
    write_plugin()
    Path("theirs.csv").write_text(
        "instance,f,f_unit,m,algorithm,measure,value\n"
        "eil51[:20],3,iterations,0.5,saco,offline_performance,250\n"
    )
    tables = f"params.mine.table=[{Path('rho.txt').absolute()},rho.txt]"
    antjam(*GRID, "algorithms=[saco,mine.py]", tables, "report.published=theirs.csv", "output=out")
    antjam("report", "out")
    antjam("pack", "out", "paper.zip")
    assert "published_means.csv" in zipfile.ZipFile("paper.zip").namelist()
    as_referee(antjam, "trust=true")
    zipfile.ZipFile("../paper.zip").extractall("theirs")
    antjam("report", "theirs")


def test_a_home_is_found_in_any_wrapping_and_taken_out_of_a_workbook():
    censor, text = Censor([{"command": "output=/home/bo/out"}]), "x,y\n# from /home/bo/secret"
    for data in (text.encode(), text.encode("utf-16"), gzip.compress(text.encode())):
        assert censor.fault_of(data) == "line 2 has a home folder's path"
    with zipfile.ZipFile(book := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("xl/workbook.xml", '<a><x15ac:absPath url="/home/bo/"/></a>')
    assert censor.fault_of(book.getvalue())
    clean = zipfile.ZipFile(io.BytesIO(without_its_folder(book.getvalue())))
    assert clean.read("xl/workbook.xml") == b"<a></a>"
