"""The commands and examples of the README and the docs, as they are written there."""

import inspect
import re
import runpy
import shlex
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path

import nbformat
import pytest
from jupyter_client import KernelManager
from nbclient import NotebookClient

from antjam.core import colony
from antjam.orchestration.cli import main
from antjam.orchestration.config.executor import ExecutorSettings
from antjam.orchestration.execution.executor import open_executor
from antjam.orchestration.experiment import run

ROOT = Path(__file__).parents[1]
PAGES = sorted(p for at in ("*", "docs/**/*", "results/reference/*") for p in ROOT.glob(f"{at}.md"))
EACH = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))

# Prose that may name a file to save, then a fenced block.
BLOCK = re.compile(
    r"(?:Save this\s+as `([^`]+)`:\s+)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE
)
HEREDOC = re.compile(r"cat > (\S+) <<'END'\n(.*?)END\n", re.DOTALL)
SHORT = (
    "experiment=quick",
    "stops.csv",
    "customers.csv",
    "route ",
    "evaporation.yaml",
    "first_study",
    "replay",
    "results/quick",
    "list",
    ".zip",
)


@EACH
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.slow
@EACH
def test_short_commands_run_and_long_ones_are_valid(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    # Other tests cover Ray and the figures, which would take seconds for each command here.
    inline = ExecutorSettings(kind="inline")
    monkeypatch.setattr(run, "open_executor", lambda *_: open_executor(inline))
    figures = ("traces",) if page.name == "notebooks.md" else ()
    monkeypatch.setattr("antjam.orchestration.report.figures.FIGURES", figures)

    for name, language, text in BLOCK.findall(page.read_text("utf-8")):
        if name:
            Path(name).write_text(text, "utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "sh":
            for file, content in HEREDOC.findall(text):
                Path(file).write_text(content)
            for line in re.findall(r"^antjam (?!submit|check)(.*)", text, re.MULTILINE):
                if "lkh.py" in line and not find_spec("elkai"):
                    continue
                is_short = any(word in line for word in SHORT)
                words = shlex.split(line, comments=True) + ["--dry-run"] * (not is_short)
                assert main(words) == 0, line


def test_the_generated_pages_are_those_of_this_code():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["pages"]().items():
        assert path.read_text("utf-8") == text, "run `make reference`"


@pytest.mark.slow
def test_the_notebook_runs_and_draws(tmp_path):
    notebook = nbformat.read(ROOT / "examples/tutorial.ipynb", as_version=4)
    manager = KernelManager(transport="ipc", ip=tempfile.mkdtemp() + "/kernel")
    where = {"metadata": {"path": tmp_path}}
    NotebookClient(notebook, km=manager, resources=where).execute(cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 2
    assert "\\begin{tabular}" in outputs[-1].text


def test_the_example_of_the_planner_ends_with_a_round_through_all_orders(capsys):
    runpy.run_path(str(ROOT / "examples/delivery_round.py"))
    stops = capsys.readouterr().out.splitlines()[-1].split(" -> ")
    assert (stops[0], len(set(stops)), "order 43" in stops) == ("depot", 41, True)


def test_each_exported_part_has_its_signature_in_the_docs():
    text = (ROOT / "docs/reference/colony-parts.md").read_text("utf-8")
    for name in {name for name in colony.__all__ if name.islower()} - {"kernel"}:
        arguments = ", ".join(inspect.signature(getattr(colony, name)).parameters)
        assert f"`{name}({arguments})`" in text
