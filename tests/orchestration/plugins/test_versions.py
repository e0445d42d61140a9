"""An output that a study has grown in: its cells, its versions, and a narrowed report."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from antjam.orchestration.provenance import processor
from tests.orchestration.plugins.study import algorithm, environment, write
from tests.orchestration.user import TINY, files, run

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def reported(*words):
    assert main(["report", "out", *words]) == 0
    return pd.read_csv("out/summary.csv")


def edited(*values, path="mine.py"):
    """Run each version in turn, and return their set-ups."""
    for value in values:
        algorithm(path, value)
        assert run(f"algorithms=[saco,{path}]") == 0
        yield pd.read_csv("out/summary.csv").setup[1]


def test_the_report_says_which_version_is_newest_and_where_each_source_lies(capsys):
    old, new, _ = edited(11, 22, 11)  # the edit was undone, so the first is the newest again
    capsys.readouterr()
    labels = reported().set_index("setup").algorithm
    for text in (capsys.readouterr().out, Path("out/report.html").read_text("utf-8")):
        for setup, age, value in [(old, "the newest", 11), (new, "an older", 22)]:
            line = re.search(f"{labels[setup]}: {age} version of mine.py, .* in ([^\\s<]+)", text)
            assert f"rng({value})" in Path("out", line[1]).read_text()
            assert labels[setup][-6:] in line[1]


@pytest.mark.slow
def test_latest_keeps_each_plugins_newest_version_and_deletes_nothing():
    (rival,) = edited(5, path="rival/mine.py")
    *_, newest = edited(11, 22)
    summary = reported("report.latest=true")
    assert set(summary.setup[summary.algorithm != "saco"]) == {rival, newest}
    assert "leaves out 3 of the stored runs" in Path("out/report.html").read_text("utf-8")
    assert len(reported()) == load_runs("out").setup.nunique() == 4


def test_latest_follows_a_rebuilt_program_but_keeps_each_variants_content():
    members = "build: str = 'a'\n    def content(self): return open(self.build).read()"
    algorithm("mine.py", "0", members=members)
    write("b", "other")
    for build, text in [("b", ""), ("a", "1"), ("a", "2")]:
        write("a", text)
        run("algorithms=mine.py", f"params.mine.build={build}")
    contents = load_runs("out").groupby("setup").algorithm_content.first()
    assert sorted(contents[reported("report.latest=true").setup]) == ["2", "other"]


@pytest.mark.slow
def test_only_takes_labels_as_they_are_shown_or_names():
    list(edited(11, 22))
    run("params.saco.rho=0.5", "params.saco.ants=5", "instances=[eil76,kroA200]")
    tagged = sorted(set(reported().algorithm))[:2]
    variant = "saco(ants=5, rho=0.5)"
    assert set(reported(f"report.only=[{variant},{tagged[0]}]").algorithm) == {variant, tagged[0]}
    assert set(reported("report.only=[saco,mine]").algorithm) == {"saco", *tagged}
    assert list(reported("report.only=kroA200").algorithm) == [variant]


@pytest.mark.parametrize("command", [["report", "out"], [*TINY, "seeds=9"]])
def test_a_mistyped_label_is_refused_before_anything_is_written(command, capsys):
    run()
    before = files()
    assert main([*command, "report.only=sacco"]) == 2
    assert 'did you mean "saco"' in capsys.readouterr().err
    assert files() == before


def test_status_lists_runs_failures_and_versions_and_writes_nothing(capsys):
    old, _ = edited(11, 22)
    algorithm("mine.py", "1 / 0")
    run("algorithms=mine.py", "seeds=2")
    capsys.readouterr()
    before = files()
    assert main(["status", "out"]) == 0
    shown = capsys.readouterr().out
    assert re.search(rf"^{old} .* mine #(\w{{6}}) +1\+\1\w+ +3 +0$", shown, re.MULTILINE)
    failing = re.search(r"(mine #\w+) +\S+ +0 +2$", shown, re.MULTILINE)[1]
    assert f"{failing}: the newest version" in shown
    assert "4 set-ups in out: 9 runs finished, 2 failed" in shown
    assert files() == before


def test_a_renamed_replay_folder_stays_one_cell_under_its_new_name():
    Path("hours").mkdir()
    for hour, costs in enumerate(np.random.default_rng(0).uniform(1, 9, (2, 8, 8))):
        np.save(f"hours/{hour}.npy", costs)
    main([*TINY[2:], "environments=replay", "params.replay.files=hours"])
    shutil.move("hours", "march")
    again = ["environments=replay", "params.replay.files=march", "algorithms=[saco,paco]"]
    main([*TINY[2:], *again])
    for _ in ("the run's report", "the whole output's"):
        (test,) = pd.read_csv("out/tests.csv").itertuples()
        assert (test.instance, test.environment) == ("march", "replay(files=march)")
        reported()


def test_two_plugins_of_one_name_keep_their_cells_however_they_were_first_run():
    environment("a/level.py", "30")
    environment("b/level.py", "45")
    run("environments=a/level.py")
    run("environments=[a/level.py,b/level.py]", "algorithms=[saco,paco]")
    tests = pd.read_csv("out/tests.csv")
    assert list(tests.environment) == ["level @ a/level.py", "level @ b/level.py"]


def test_runs_with_and_without_diversity_are_one_algorithm():
    run("algorithms=[saco,paco]")
    run("diversity=true", "seeds=4")
    summary = reported("report.figures=true")
    assert summary[["algorithm", "runs"]].to_numpy().tolist() == [["saco", 4], ["paco", 3]]
    assert list(summary.diversity.notna()) == [True, False]
    assert len(pd.read_csv("out/tests.csv")) == 1


def test_a_static_cell_counts_once_whatever_its_f():
    def standings(*words):
        run("algorithms=[saco,paco,miaco]", *words)
        table = Path("out/tables/standings-cyclic_traffic.md").read_text("utf-8")
        return table.replace("A cell without a change counts once, whatever its f. ", "")

    once = standings("m=0", "f=2")
    assert standings("m=0", "f=[2,3,5]") == once
    assert "over 4 cells" in standings("m=[0,0.25]", "f=[2,3,5]")


def test_each_run_names_its_cpu_model():
    run()
    assert set(load_runs("out").processor) == {processor()}


def test_latest_follows_edited_travel_times():
    for scale in (1, 2):
        np.save("hours.npy", scale * np.ones((2, 5, 5)))
        main([*TINY[2:], "environments=replay", "params.replay.files=hours.npy"])
    assert list(reported("report.latest=true").offline_performance) == [10]
