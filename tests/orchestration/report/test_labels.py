"""Labels come from users, and stay text."""

import csv
import io
import re
from types import SimpleNamespace

import numpy as np
import pytest
from rich.console import Console

from antjam.orchestration.config.report import ReportSettings
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.report.formats import latex, markdown
from antjam.orchestration.report.names import Names
from antjam.orchestration.report.write import Report, analysis_of
from tests.orchestration.analysis.rows import digest, rows_of
from tests.orchestration.report.reported import Page, report, stored

ALGORITHMS = ["=1+1", "_x $\\bad{$ [/bold]", "a_b & <u>50%$", "東京\x1b[2J\n"]
INSTANCE, ENVIRONMENT = "../../<script>", "-/up"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("labels") / "deep" / "down" / "output"
    rows = [
        row
        for at, name in enumerate(ALGORITHMS)
        for m in (0.1, 0.5)
        for row in rows_of(
            name, 10 * at + np.arange(3), instance=INSTANCE, environment=ENVIRONMENT, m=m
        )
    ]
    store = stored(folder, rows)
    store.add_positions(digest(INSTANCE), np.arange(12.0).reshape(6, 2))
    return SimpleNamespace(folder=folder, screen=report(store, figures=True))


def test_the_page_shows_labels_as_text_and_needs_no_other_file(written):
    page = Page(written.folder)
    assert all(label in page.text for label in [*ALGORITHMS[:3], INSTANCE])
    assert not page.tags & {"script", "u", "link"}
    assert "img" in page.tags
    assert all(link.startswith(("#", "data:image/png")) for link in page.links)


def test_the_terminal_gets_no_markup_and_no_control_character(written):
    assert ALGORITHMS[1] in written.screen
    assert "東京\\x1b[2J\\n" in written.screen
    assert "\x1b" not in written.screen


def test_a_terminal_without_unicode_gets_stand_ins(tmp_path):
    file = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    store = stored(tmp_path, rows_of("東", [1]) + rows_of("b", [2]))
    settings = ReportSettings(figures=False)
    analysis = analysis_of(store, StatisticsSettings(), settings)
    Report(store, analysis, settings).write(Console(file=file))
    assert b"b vs ?" in file.buffer.getvalue()


def test_a_spreadsheet_finds_no_formula_but_bare_signs(written):
    with (written.folder / "tests.csv").open(encoding="utf-8") as file:
        test = next(csv.DictReader(file))
    assert (test["first"], test["environment"], test["sign"]) == ("'=1+1", "'-/up", "-")
    assert test["second"] == ALGORITHMS[1]
    assert float(test["statistic"]) < 0


def test_no_file_leaves_the_output(written):
    paths = [path for path in written.folder.parents[2].rglob("*") if path.is_file()]
    assert all(path.is_relative_to(written.folder) for path in paths)
    names = {path.name for path in paths if path.parent.name == "figures"}
    assert {"traces-up-script.pdf", "tours-up.png", "ranks-up.pdf", "spread-up.png"} <= names


def test_labels_that_differ_never_share_a_file():
    names = Names([])
    made = [names.new("t", label) for label in ("a b", "a/b", "A_B", "東", "京", "é" * 500)]
    assert made[:5] == ["t-a_b", "t-a_b-2", "t-A_B-3", "t-unnamed", "t-unnamed-2"]
    assert len(made[5]) < 100


def test_parameters_enter_a_file_name_only_to_tell_environments_apart():
    labels = ["jam(upper=2)", "drift", "drift(seed=1)"]
    names = Names(labels)
    assert [names.new("t", label) for label in labels] == ["t-jam", "t-drift", "t-drift_seed_1"]


@pytest.mark.parametrize(
    ("label", "escaped"),
    [
        ("a_b & <i>50%$", r"a\_b \& $<$i$>$50\%\$"),
        (r"\input{x}#^", r"\textbackslash{}input\{x\}\#\textasciicircum{}"),
        ("a--b", "a-{}-b"),
        ("Köln", "Köln"),
        ("東", r"\ifdefined\Umathchar 東\else{[U+6771]}\fi{}"),
    ],
)
def test_latex_gets_no_command_from_a_label(label, escaped):
    assert latex.escape(label) == escaped


def test_every_latex_file_is_escaped(written):
    texts = [path.read_text(encoding="utf-8") for path in written.folder.glob("tables/*.tex")]
    assert len(texts) > 5
    assert not any(re.search(r"\\bad|a_b &|50%|<script", text) for text in texts)


@pytest.mark.parametrize(
    ("label", "escaped"),
    [
        ("a_b & <i>50%$", r"a_b &amp; &lt;i&gt;50%\$"),
        ("_a_ | *b* [c](d) ~~e~~", r"\_a\_ \| \*b\* \[c\](d) \~\~e\~\~"),
    ],
)
def test_markdown_gets_no_markup_from_a_label(label, escaped):
    assert markdown.escape(label) == escaped
