"""A test that cannot reject, whatever the data, is no tie, and says what it would need."""

import re

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration.analysis.published import compare_published
from antjam.orchestration.cli import main
from antjam.orchestration.config.publications import load_publication
from tests.orchestration.analysis.rows import analysed, rows_of
from tests.orchestration.report.reported import Page, report, stored, words

HOLM = {"test": "wilcoxon", "correction": "holm"}
GRID = ["instances=eil76", "cities.fraction=0.1", "f=2", "m=0.5", "iterations=4", "executor=inline"]
GRID += ["algorithms=[saco,paco,miaco]", "report.figures=false", "output=out"]


def apart(seeds, names="abc", cells=1):
    """Each algorithm is far ahead of the next, in every run and cell."""
    return [
        row
        for cell in range(1, cells + 1)
        for at, name in enumerate(names, 1)
        for row in rows_of(name, at * (1e5 + cell + np.arange(seeds)), m=cell / 20)
    ]


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("statistics", "names", "needed"),
    [
        ({"test": "wilcoxon"}, "abc", 6),  # 2 / 2**6 < 0.05
        (HOLM, "abc", 7),
        (HOLM, "abcde", 9),
        (HOLM | {"control": "a"}, "abcd", 7),
        ({"test": "wilcoxon", "level": 1 / 32}, "ab", 7),  # p must be below the level
        ({"test": "mann_whitney"}, "ab", 4),  # 2 / 70
        ({"test": "mann_whitney", "level": 0.1}, "ab", 4),
        ({"test": "mann_whitney", "correction": "holm", "level": 0.01}, "abcd", 7),
        *(({"test": name, "correction": "holm"}, "abc", 2) for name in ("student", "welch")),
        ({"test": "paired_t"}, "ab", 2),
    ],
    ids=str,
)
def test_the_seeds_that_are_asked_for_reject_and_one_fewer_cannot(statistics, names, needed):
    enough = analysed(apart(needed, names), **statistics)
    assert (set(enough.tests.sign), set(enough.tests.note)) == ({"-"}, {""})
    (part,) = analysed(apart(needed - 1, names), **statistics).parts
    assert set(part.tests.sign) == {"~"}
    assert part.tests.note.str.contains("too few runs").all()
    assert (part.standings.totals.ties.sum(), part.standings.seeds_needed) == (0, needed)


def test_no_format_counts_a_tie_and_the_verdict_names_the_seeds(tmp_path):
    screen = report(stored(tmp_path, apart(6)), statistics=HOLM)
    assert set(pd.read_csv(tmp_path / "tests.csv").note) == {"too few runs to reject"}
    assert ["a", "*1.00", "1", "0", "0", "0"] in words(screen)
    assert ["a", "vs", "b", "n/aʲ"] in words(screen)
    tables = [path.read_text("utf-8") for path in tmp_path.glob("tables/tests-*")]
    for text in (screen, Page(tmp_path).text, *tables):
        assert "needs 7 seeds" in flat(text)
        assert "in none" not in flat(text)
    assert not list(tmp_path.glob("tables/duels-*"))


def test_a_control_counts_no_tie_either(tmp_path):
    screen = flat(report(stored(tmp_path, apart(6)), statistics=HOLM | {"control": "a"}))
    assert "needs 7 seeds" in screen
    assert not re.search(r"ties \d|\d/\d/\d|\d ~", screen)


def test_only_the_pairs_that_lack_runs_are_left_out(tmp_path):
    rows = [row for row in apart(8, cells=2) if row["seed"] < 4 or row["offline_performance"] < 3e5]
    rows += apart(8)[20:]  # c has all its seeds in one cell
    screen = flat(report(stored(tmp_path, rows), statistics=HOLM))
    tests = pd.read_csv(tmp_path / "tests.csv", keep_default_na=False)
    assert "".join(tests.sign) == "----~~"
    assert list(tests.note) == [""] * 4 + ["common seeds only; too few runs to reject"] * 2
    assert "every other algorithm in 1 of the 1 with enough runs" in screen
    assert "2 of the 6 tests within cells cannot reject" in screen


@pytest.mark.parametrize(("names", "needed"), [("ab", 6), ("abc", 7), ("abcd", 8)])
def test_the_cells_that_are_asked_for_reject_and_one_fewer_cannot(tmp_path, names, needed):
    (part,) = analysed(apart(2, names, needed)).parts
    assert (set(part.standings.pairs.sign), part.standings.cells_needed) == ({"-"}, 0)

    screen = report(stored(tmp_path, apart(2, names, needed - 1)))
    pairs = pd.read_csv(tmp_path / "across_cells.csv")
    assert (set(pairs.sign), set(pairs.note)) == ({"~"}, {"too few cells to reject"})
    assert f"needs {needed} cells" in flat(screen)


def test_friedmans_test_of_three_algorithms_needs_three_cells(tmp_path):
    few, enough = (flat(report(stored(tmp_path / str(n), apart(2, cells=n)))) for n in (2, 3))
    assert "Friedman's test cannot reject, whatever the data: that needs 3 cells" in few
    assert "χ²(2) = 6.0, p = 0.050" in enough  # exp(-3) is 0.0498


@pytest.mark.usefixtures("in_tmp_path")
@pytest.mark.parametrize("flags", [[], ["--dry-run"]], ids=str)
def test_too_few_seeds_are_warned_of_before_the_run(capsys, flags):
    command = [*flags, *GRID, "statistics.test=wilcoxon", "statistics.correction=holm"]
    assert main([*command, "seeds=6", "m=[0.1,0.5]"]) == 0
    before = capsys.readouterr().err.partition("runs in the grid")[0]
    assert "set seeds=7" in before
    assert "need 7 cells" in before
    assert main([*command, "seeds=7"]) == 0
    assert "cannot reject" not in capsys.readouterr().err


@pytest.mark.usefixtures("in_tmp_path")
def test_a_tuning_with_too_few_seeds_claims_no_tie():
    space = ["algorithms=saco", "params.saco.beta=choice(1,2)", "tune.runs=8"]
    assert main(["tune", *GRID, *space, "seeds=5", "statistics.test=wilcoxon"]) == 0
    assert list(pd.read_csv("out/gain.csv").verdict) == ["not tested: that needs 6 seeds"]


def test_a_test_that_cannot_reject_is_not_set_against_a_published_sign():
    cell = {"instance": "eil76", "f": 20, "m": 0.1}
    rows = rows_of("saco", [5, 6, 8], **cell) + rows_of("miaco", [1, 2, 3], **cell)
    signs = [
        compare_published(analysed(rows, test=test), load_publication("miaco2011")).signs
        for test in ("student", "wilcoxon")
    ]
    assert list(map(len, signs)) == [1, 0]
