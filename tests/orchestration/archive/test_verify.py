"""Archives that were damaged, forged, or made to do harm."""

import json
import shutil
import stat
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration.archive.inputs import Inputs
from antjam.orchestration.archive.scatter import Scatter
from antjam.orchestration.cli import main
from tests.orchestration.archive.forgery import GRID, INLINE, change_rows, flatter, forged


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("author")
    assert main([*GRID, "seeds=8", "statistics.correction=holm", f"output={folder}/out"]) == 0
    assert main(["pack", f"{folder}/out", f"{folder}/paper.zip"]) == 0
    return folder / "paper.zip"


@pytest.fixture
def verify(antjam, packed):
    shutil.copy(packed, "paper.zip")
    return lambda *words, status: antjam("verify", "paper.zip", INLINE, *words, status=status)


def change_record(folder, change):
    for path in (folder / "provenance").iterdir():
        record = json.loads(path.read_text())
        change(record)
        path.write_text(json.dumps(record))


def test_an_honest_archive_is_verified_by_a_sample(verify):
    said = verify("sample=3", status=0)
    assert "3 of 16 runs rerun, of which 3 are identical" in said
    assert "paper.zip is verified" in said


def test_a_file_that_was_changed_added_or_lost_is_named(verify, packed):
    with zipfile.ZipFile(packed) as old, zipfile.ZipFile("paper.zip", "w") as new:
        for name in set(old.namelist()) - {"tests.csv"}:
            new.writestr(name, old.read(name) + b" " * (name == "summary.csv"))
        new.writestr("more.txt", "")
    said = verify(status=1)
    for words in ("tests.csv is missing", "more.txt was added", "summary.csv does not have its"):
        assert words in said


def test_a_changed_table_is_named_with_the_value(verify):
    with forged("paper.zip") as folder:
        summary = pd.read_csv(folder / "summary.csv")
        summary.assign(offline_performance=[1, summary.offline_performance[1]]).to_csv(
            folder / "summary.csv", index=False
        )
        tex = min(folder.glob("tables/*.tex"))
        tex.write_text(tex.read_text().replace("saco", "paco"))
    said = verify(status=1)
    assert "summary.csv: 1 of its values differ, the most in line 2, where offline_perf" in said
    assert f"{tex.name}: line" in said


def test_a_table_that_has_lost_a_column_fails(verify):
    with forged("paper.zip") as folder:
        tests = pd.read_csv(folder / "tests.csv", dtype=str)
        tests.drop(columns="sign").to_csv(folder / "tests.csv", index=False)
    assert "tests.csv: it lacks the column 'sign'" in verify("sample=1", status=1)


def test_a_table_cannot_hide_behind_another_name_or_form(verify):
    with forged("paper.zip") as folder:
        (folder / "tests.csv").write_text((folder / "tests.csv").read_text().replace(",", ";"))
        min(folder.glob("tables/*.tex")).rename(folder / "tables/means.tex")
    said = verify(status=1)
    for words in ("tests.csv: it has a column", ".tex is missing", "means.tex is no table"):
        assert words in said


def test_a_measure_that_its_trace_does_not_give_is_found_outside_the_sample(verify):
    with forged("paper.zip") as folder:
        change_rows(folder, lambda row: row.update(robustness=1.5))
    assert "robustness is 1.5, and its trace gives" in verify("sample=1", status=1)


@pytest.mark.parametrize(
    ("numpy", "factor", "status", "words"),
    [
        (np.__version__, 0.999, 1, "(+0.1%)"),
        ("1.0", 0.999, 0, "another platform (numpy 1.0), so they are compared within"),
        ("1.0", 0.8, 1, "outside"),
    ],
)
def test_forged_runs_differ_from_their_reruns(verify, antjam, numpy, factor, status, words):
    with forged("paper.zip") as folder:
        change_rows(folder, flatter(factor))
        antjam("report", folder)
        change_record(folder, lambda record: record["versions"].update(numpy=numpy))
    assert words in verify(status=status)


def test_runs_under_the_clock_are_compared_within_their_scatter(antjam, capsys):
    antjam(*GRID, "f_unit=milliseconds", "periods=2", "algorithms=saco", "seeds=8", "output=out")
    antjam("pack", "out", "paper.zip")
    main(["verify", "paper.zip", INLINE, "sample=2"])  # its verdict depends on the machine's load
    assert "2 ran under the clock, so they are compared within" in capsys.readouterr().out


@pytest.mark.parametrize(("shift", "least", "most"), [(0, 0, 1), (3, 38, 40)])
def test_the_scatter_passes_honest_reruns_and_finds_a_shift(shift, least, most):
    random, setups, found = np.random.default_rng(1), np.arange(30) // 3, 0
    for _ in range(40):
        then, now = random.normal(100 + 10 * setups, 1, (2, 30))
        stored = pd.DataFrame({"setup": setups, "offline_performance": then})
        reruns = pd.DataFrame({"setup": setups, "words": "", "stored": then, "again": now + shift})
        found += any(Scatter(reruns, stored).differences())
    assert least <= found <= most


def test_the_config_is_data(verify, monkeypatch, tmp_path):
    def steer(record):
        record["config"] |= {"output": str(tmp_path / "there"), "instances": ["/dev/zero"]}
        record["config"]["executor"] = {"kind": "cluster", "address": "127.0.0.1:9"}
        record["config"]["report"]["published"] = str(tmp_path / "private.csv")

    with forged("paper.zip") as folder:
        change_record(folder, steer)
    verify(status=0)
    assert not (tmp_path / "there").exists()

    monkeypatch.setenv("SECRET", "sesame")
    with forged("paper.zip") as folder:
        change_record(folder, lambda r: r["config"]["statistics"].update(test="${oc.env:SECRET}"))
    said = verify(status=2)
    assert "${oc.env:SECRET}" in said
    assert "sesame" not in said


def test_code_under_another_name_is_not_run(verify, tmp_path):
    with forged("paper.zip") as folder:
        (folder / "notes.txt").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
        change_rows(folder, lambda row: row.update(algorithm_revision=f"1+{'a' * 16}"))
        Inputs(folder)._path("a" * 16).write_text('{"files": ["notes.txt"]}')
    assert "lacks its plug-in" in verify(status=1)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("name", "mode", "words"),
    [
        *((name, 0, "no plain path") for name in ("../x", "/x", "a/../../x", "C:x", "a\\b")),
        ("link", stat.S_IFLNK, "is a link"),
    ],
)
def test_a_path_that_could_leave_the_folder_is_refused(verify, name, mode, words):
    entry = zipfile.ZipInfo(name)
    entry.external_attr = mode << 16
    with zipfile.ZipFile("paper.zip", "a") as zipped:
        zipped.writestr(entry, "x")
    assert words in verify(status=2)


def test_what_is_too_large_or_no_archive_is_refused(verify):
    assert "the limit is 1e-06 GB" in verify("limit=0.000001", status=2)
    assert "this command takes" in verify("output=x", status=2)
    Path("paper.zip").write_text("hello")
    assert "cannot unpack" in verify(status=2)
