import io
import json
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
import yaml

from antjam.core.algorithms import ALGORITHMS
from antjam.core.environments import ENVIRONMENTS
from antjam.orchestration import terminal
from antjam.orchestration.cli import main
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.config.schema import keys
from tests.orchestration.user import add_puppet, files, run, started_seeds

pytestmark = pytest.mark.usefixtures("in_tmp_path")

IMPORTS = """
import contextlib, sys
from antjam.orchestration.cli import main
for words in (["--help"], ["--version"], ["list"], ["f=0"], ["algorithms=micao"]):
    with contextlib.suppress(SystemExit):
        main(words)
    heavy = {"numba", "ray", "pandas", "pyarrow", "scipy.stats", "matplotlib"} & set(sys.modules)
    print("loaded", *sorted(heavy))
"""


def test_quick_answers_load_no_library_that_they_can_do_without():
    out = subprocess.run([sys.executable, "-c", IMPORTS], capture_output=True, text=True).stdout
    loaded = [line.split()[1:] for line in out.splitlines() if line.startswith("loaded")]
    assert loaded == [[], [], ["numba"], ["numba"], ["numba"]]
    assert "antjam report OUTPUT" in out
    assert f"antjam {version('antjam')}\n" in out


def listed(capsys, *words):
    assert main(["list", *words]) == 0
    return capsys.readouterr().out


def test_list_is_one_screen_that_names_every_algorithm_and_environment(capsys):
    text = listed(capsys)
    assert len(text.splitlines()) <= 24
    assert max(map(len, text.splitlines())) <= 80
    assert set(re.findall(r"\w+", text)) >= {"quick", "paper", *ALGORITHMS, *ENVIRONMENTS}


def test_list_has_a_line_for_every_name_parameter_and_key(capsys):
    def names(what):
        return set(re.findall(r"^  ([\w.-]+)\S*  +\S", listed(capsys, what), re.MULTILINE))

    assert names("algorithms") == set(ALGORITHMS)
    assert names("environments") == set(ENVIRONMENTS)
    assert names("measures") == set(MEASURES)
    assert {"quick", "paper"} < names("presets")
    assert re.search(r"seeds +5\n", listed(capsys, "quick"))
    assert "76 cities; the shortest tour is 538" in listed(capsys, "instances")
    assert "MAX-MIN Ant System (MMAS)" in listed(capsys, "algorithms")
    assert names("keys") >= {key for key, _ in keys()} - {"params", "variants"} | {"variants.NAME"}
    for name, cls in {**ALGORITHMS, **ENVIRONMENTS}.items():
        assert names(name) == set(cls.declared())


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("algorithms=mmas", 'here it is "saco"'),
        ("algorithms=MAX-MIN", 'here it is "saco"'),
        ("seed=5", 'did you mean "seeds"?'),
        ("params.saco.evaporation=0.1", 'did you mean "rho"?'),
        ("runs=3", 'did you mean "seeds"?'),
        ("route stops.csv capacity=3", 'did you mean "vehicles.capacity"?'),
        ("solve stops.csv", "did you mean `antjam route stops.csv`?"),
        ("list algoritms", 'did you mean "algorithms"?'),
    ],
)
def test_what_people_type_first_is_refused_with_a_hint(words, hint, capsys):
    try:
        status = main(words.split())
    except SystemExit as refusal:
        status = refusal.code
    assert status == 2
    assert hint in capsys.readouterr().err


def test_the_result_starts_with_the_answer_and_explains_its_terms(capsys):
    run("algorithms=[saco,paco]")
    answer, terms, *_ = (" ".join(p.split()) for p in capsys.readouterr().out.split("\n\n"))
    assert re.match(r"[sp]aco has the best mean offline performance in 1 of 1 cell", answer)
    assert "f is the time between two changes, in iterations, and m is the size" in terms


def test_only_a_long_grid_says_how_long_it_will_take(capsys):
    timed = "--dry-run", "instances=eil76", "f=1000", "f_unit=milliseconds", "periods=10", "m=0.5"
    main([*timed, "algorithms=saco", "seeds=2160", "executor.cpus=2"])
    assert "roughly 3 hours on 2 cores. For less, give fewer seeds" in capsys.readouterr().err
    main([*timed, "algorithms=saco", "seeds=2"])
    assert "roughly" not in capsys.readouterr().err


def test_a_dry_run_counts_what_is_stored_and_changes_nothing(capsys):
    run()
    before = files()
    capsys.readouterr()
    assert run("--dry-run", "seeds=5", "params.saco.rho=[0.2,0.5]") == 0
    _, stored, new, total = capsys.readouterr().out.splitlines()
    assert stored.split()[-2:] == ["saco", "3/5"]
    assert new.split()[-2:] == ["saco(rho=0.5)", "0/5"]
    assert total == "10 runs in the grid: 3 already in out, 7 to compute"
    assert files() == before


def test_the_shown_config_is_an_experiment_file_for_the_same_grid(capsys):
    run("--cfg", "job", "params.saco.rho=[0.2,0.5]")
    Path("saved.yaml").write_text(first := capsys.readouterr().out)
    main(["--cfg", "job", "experiment=saved.yaml"])
    assert yaml.safe_load(capsys.readouterr().out) == yaml.safe_load(first) | {
        "experiment": "saved"
    }


def test_a_run_reports_its_own_grid_and_report_covers_every_setup():
    run()
    run("params.saco.rho=0.5")
    assert list(pd.read_csv("out/summary.csv").algorithm) == ["saco(rho=0.5)"]
    assert main(["report", "out"]) == 0
    summary = pd.read_csv("out/summary.csv")
    assert list(zip(summary.algorithm, summary.runs, strict=True)) == [
        ("saco", 3),
        ("saco(rho=0.5)", 3),
    ]


def test_report_changes_the_statistics_and_runs_nothing(capsys):
    run(add_puppet(), "algorithms=[saco,puppet.py]")
    started_seeds()
    assert list(pd.read_csv("out/tests.csv").df) == [4]
    assert main(["report", "out", "statistics.test=paired_t"]) == 0
    assert list(pd.read_csv("out/tests.csv").df) == [2]
    assert started_seeds() == []
    assert main(["report", "out", "seeds=9"]) == 2
    assert '"seeds" is no key of `antjam report`' in capsys.readouterr().err


def test_a_report_on_a_measure_that_no_run_has_changes_nothing(capsys):
    run()
    before = files()
    assert main(["report", "out", "statistics.measure=diversity"]) == 2
    assert "needs diversity=true" in capsys.readouterr().err
    assert files() == before


def test_a_grid_runs_if_only_some_cells_have_the_measure():
    assert run("statistics.measure=robustness", "m=[0,0.25]") == 0
    assert list(pd.read_csv("out/summary.csv").note.fillna("")) == ["not measured", ""]


def test_each_invocation_is_recorded_with_the_digests_of_its_files():
    run(add_puppet())
    main(["report", "out", "statistics.level=0.01"])
    first, second = (json.loads(p.read_text()) for p in sorted(Path("out/provenance").iterdir()))
    row = pd.read_parquet("out/runs").iloc[0]
    assert first["command"].endswith("algorithms=puppet.py")
    assert first["config"]["seeds"] == 3
    assert first["versions"]["numpy"] == version("numpy")
    assert first["hardware"]["cores"] >= 1
    assert first["files"]["eil76"] == row.instance_digest
    assert row.algorithm_revision.endswith("+" + first["files"]["puppet.py"])
    assert (second["action"], second["config"]["statistics"]["level"]) == ("report", 0.01)


def test_a_log_gets_plain_lines_with_the_time_left(monkeypatch, capsys):
    clock = iter([100, 101, 110])
    monkeypatch.setattr(terminal, "monotonic", lambda: next(clock))
    with terminal.Messages().progress(runs=4) as advance:
        for share in (0.1, 0.15, 0.2):
            advance(share)
    assert capsys.readouterr().err == "3 of 4 runs, 0:00:40 left\n"


def test_a_terminal_gets_a_bar(monkeypatch):
    class Screen(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Screen())
    with terminal.Messages().progress(runs=4) as advance:
        advance(0.5)
    assert "━" in screen.getvalue()
    assert "1 of 4 runs" in screen.getvalue()


def test_the_page_is_named_after_its_output_and_not_the_default_preset():
    assert run("output=results/my stops") == 0
    page = Path("results/my stops/report.html").read_text("utf-8")
    assert "<title>antjam: my stops</title>" in page
