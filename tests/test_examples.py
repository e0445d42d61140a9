"""The examples that need more than antjam."""

import os
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

from antjam.orchestration.cli import main

EXAMPLES = Path(__file__).parents[1] / "examples"
IN_CI = "CI" in os.environ

pytestmark = pytest.mark.slow


@pytest.mark.skipif(not (shutil.which("pdflatex") or IN_CI), reason="needs pdfLaTeX")
def test_the_small_paper_runs_and_compiles(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES / "small_paper", tmp_path / "paper"))
    assert main(["experiment=study.yaml"]) == 0
    summary = pd.read_csv("results/study/summary.csv")
    assert summary.shock.notna().all()
    assert 0 < summary.missed_changes.max() < 1
    for _ in range(2):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert (done.returncode, "undefined" in done.stdout) == (0, False), done.stdout[-2000:]


@pytest.mark.skipif(not (find_spec("elkai") or IN_CI), reason="needs elkai")
def test_lkh_passes_the_check_and_finds_the_optimum_under_the_clock(tmp_path):
    assert main(["check", str(EXAMPLES / "lkh.py")]) == 0
    grid = ["instances=eil51", "environments=dbgp", "m=0.5", "f=300", "f_unit=milliseconds"]
    grid += ["periods=2", "seeds=1", "executor=inline", "report.figures=false"]
    assert main([*grid, f"algorithms={EXAMPLES / 'lkh.py'}", f"output={tmp_path}"]) == 0
    assert 426 <= pd.read_csv(tmp_path / "summary.csv").best_before_change[0] < 1.02 * 426
