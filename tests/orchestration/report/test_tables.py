import re

import numpy as np
import pandas as pd
import pytest

from tests.orchestration.analysis.rows import failures_of, rows_of
from tests.orchestration.report.reported import Page, report, stored, words

NOISE = np.array([-1, 0, 1])


@pytest.fixture
def store(tmp_path):
    means = {(2, 0.1): (100, 110), (2, 0.5): (220, 210), (3, 0.1): (300, 301), (3, 0.5): (400, 450)}
    rows = [
        row
        for (f, m), two in means.items()
        for name, mean in zip("ab", two, strict=True)
        for row in rows_of(name, mean + NOISE, f=f, m=m)
    ]
    return stored(tmp_path, rows)


def holds(lines, expected):
    expected = [line.split() for line in expected]
    return any(lines[at : at + len(expected)] == expected for at in range(len(lines)))


def test_the_terminal_shows_means_and_signs_in_the_papers_layout(store):
    lines = words(report(store))
    assert holds(lines, ["town", "m 0.1 0.5"])
    assert holds(lines, ["f = 2", "a *100.0 220.0", "b 110.0 *210.0", "f = 3", "a *300.0 *400.0"])
    assert holds(lines, ["f = 2", "a vs b - +", "f = 3", "a vs b ~ -"])


def test_the_page_opens_with_who_wins(store, tmp_path):
    report(store)
    text = Page(tmp_path).text
    verdict = (
        "a has the best mean offline performance in 3 of 4 cells, and is significantly better "
        "than every other algorithm in 2. Also best: b in 1."
    )
    places = [text.index(part) for part in (verdict, "220.0", "a vs b", "CPU seconds under")]
    assert places == sorted(places)


def test_the_page_gives_the_config_and_versions(store, tmp_path):
    store.begin({"config": {"params": {"a": {"ants": [5, 7]}}}, "versions": {"numba": "9.87"}})
    report(store)
    text = Page(tmp_path).text
    assert "params.a.ants[5, 7]" in text
    assert "numba9.87" in text


def test_latex_and_markdown_mark_the_best(store, tmp_path):
    report(store)
    stem = tmp_path / "tables/offline_performance-cyclic_traffic"
    assert r"{b} & 110.0 & \textbf{210.0} \\" in stem.with_suffix(".tex").read_text()
    assert re.search(r"\| b +\| +110.0 \| \*\*210.0\*\* \|", stem.with_suffix(".md").read_text())


def test_further_tables_equal_hand_calculations(store, tmp_path):
    report(store)
    for name, row in {
        "intervals": "a **100.0 ± 2.5** 220.0 ± 2.5",  # t(0.975, 2) / sqrt(3) = 2.48
        "effects": "a vs b −1.00 **−50.00**",
        "standings": "a **1.25** 3 2 1 1",
        "duels": "(2) b 1/1/2",
        "winners": "f = 3 a **a**",
        "cpu_time": "a 0.50 6.0",
        "robustness": "a **0.009902** 0.004525",
    }.items():
        text = (tmp_path / f"tables/{name}-cyclic_traffic.md").read_text(encoding="utf-8")
        assert row.split() in words(text.replace("|", " ")), name


def test_only_the_requested_keys_are_reported(tmp_path):
    asked = rows_of("a", [1, 3, 50])
    report(stored(tmp_path, asked + rows_of("b", [1, 2])), keys={row["key"] for row in asked[:2]})
    assert list(pd.read_csv(tmp_path / "summary.csv").offline_performance) == [2]


def test_failed_runs_are_marked_everywhere(tmp_path):
    failures = failures_of("a", [2], "KeyError: <7>\nTraceback") + failures_of("b", [0, 1, 2])
    screen = report(stored(tmp_path, rows_of("a", [100, 102]), failures))
    assert holds(words(screen), ["a 101.0ᵇ", "b failed"])
    assert (
        "Some runs failed"
        in (tmp_path / "tables/offline_performance-cyclic_traffic.tex").read_text()
    )
    text = Page(tmp_path).text
    assert "4 runs failed" in text
    assert "1 run of a on town, cyclic_traffic, f = 2, m = 0.5: KeyError: <7>" in text


def test_a_wide_table_is_split_to_fit_and_loses_no_entry(tmp_path):
    means = range(1000, 1030)
    rows = [r for n in means for r in rows_of("a", [n], instance=f"i{n // 7}", m=n % 7 / 10)]
    screen = report(stored(tmp_path, rows), columns=40)
    assert max(len(line) for line in screen.splitlines() if "single run" not in line) <= 40
    assert sorted(re.findall(r"1,0\d\d", screen)) == [f"{n:,}" for n in means]


def test_a_long_table_becomes_floats_that_each_fit_a_page(tmp_path):
    rows = [row for at in range(12) for row in rows_of(f"a{at}", 10 + at + NOISE)]
    report(stored(tmp_path, rows))
    floats = (tmp_path / "tables/tests-cyclic_traffic.tex").read_text().split(r"\begin{table}")[1:]
    counts = [text.count(" vs ") for text in floats]
    assert sum(counts) == 66
    assert max(counts) < 48


def test_published_figures_stand_beside_ours(tmp_path):
    place = {"instance": "eil76[:38]", "f": 20, "m": 0.1}
    rows = rows_of("saco", 380 + NOISE, **place) + rows_of("paco", 420 + NOISE, **place)
    screen = report(stored(tmp_path, rows), published="miaco2011")
    assert holds(words(screen), ["saco 380.0", "saco, published 399.7", "saco, distance -4.9%"])
    assert holds(words(screen), ["saco vs paco *- (+)"])
    assert "Signs that agree: 0 of 1." in Page(tmp_path).text
    assert sorted(pd.read_csv(tmp_path / "published_means.csv").published) == [392.7, 399.7]
    assert list(pd.read_csv(tmp_path / "published_signs.csv").agrees) == [False]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rows", "failures", "said"),
    [
        ([], [], "No run has finished"),
        ([], failures_of("a", [0]), "nothing to compare"),
        (rows_of("a", [1, 2], m=None, iterations=1), [], "nothing to compare"),
        (rows_of("a", [1]) + rows_of("b", [2]), [], "too few runs to test"),
        (rows_of("a", [0, 0], m=0, f=1) + rows_of("b", [0, 0], m=0, f=1), [], "tie of 2"),
    ],
    ids=["empty", "all failed", "one algorithm", "one seed", "constant"],
)
def test_a_degenerate_grid_gets_a_whole_report_without_nan(tmp_path, rows, failures, said):
    screen = report(stored(tmp_path, rows, failures), figures=True, published="miaco2011")
    text = Page(tmp_path).text
    tables = "".join(path.read_text(encoding="utf-8") for path in tmp_path.glob("tables/*"))
    assert said in text
    assert not re.search(r"\bnan\b", screen + text + tables, re.IGNORECASE)


@pytest.mark.parametrize(("draw", "said"), [("0", True), ("per_run", False), (None, False)])
def test_the_verdict_says_if_all_runs_met_one_draw(tmp_path, draw, said):
    rows = rows_of("a", [1, 2], environment_seed=draw) + rows_of("b", [3, 4], environment_seed=draw)
    screen = " ".join(report(stored(tmp_path, rows)).split())
    for text in (screen, Page(tmp_path).text):
        assert ("one draw of the changes" in text and "environment_seed=per_run" in text) == said


@pytest.mark.parametrize(("other", "said"), [("Zen", False), ("Xeon", True), (None, True)])
def test_times_from_different_cpu_models_are_marked(tmp_path, other, said):
    rows = rows_of("a", [1, 2], processor="Zen") + rows_of("b", [3, 4], processor=other)
    report(stored(tmp_path, rows))
    assert ("different CPU models" in Page(tmp_path).text) == said
