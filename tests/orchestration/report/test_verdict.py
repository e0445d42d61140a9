"""The verdict across cells, the control, and names and sizes for print."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy import stats

from antjam.core import InputError
from antjam.orchestration.analysis.standings import cliques
from tests.orchestration.analysis.rows import analysed, rows_of
from tests.orchestration.report.reported import Page, report, stored, words

SHIFTS = {"saco": 6.0, "paco": 0.3, "miaco": 0.0, "mine": 3.0}
NOISE = np.random.default_rng(0).normal(100, 1, (4, 10, 3))
ROWS = [
    row
    for noise, (name, shift) in zip(NOISE, SHIFTS.items(), strict=True)
    for at, values in enumerate(noise)
    for row in rows_of(name, values + shift, m=(at + 1) / 10, diversity=0.5)
]


def test_pairs_are_tested_across_cells_by_wilcoxon_and_holm():
    standings = analysed(ROWS).parts[0].standings
    means = dict(zip(SHIFTS, NOISE.mean(axis=2) + np.c_[list(SHIFTS.values())], strict=True))
    p = {frozenset(two): stats.wilcoxon(*map(means.get, two))[1] for two in combinations(means, 2)}
    ascending = sorted(p, key=p.get)
    holm = np.maximum.accumulate([(6 - at) * p[two] for at, two in enumerate(ascending)])
    found = {frozenset(row[:2]): row[-2] for row in standings.pairs.to_numpy()}
    assert found == pytest.approx(dict(zip(ascending, holm.clip(max=1), strict=True)))
    assert [set(names) for names in cliques(standings)] == [{"miaco", "paco"}]


def test_a_control_is_tested_against_each_other_algorithm_alone(tmp_path):
    screen = report(stored(tmp_path, ROWS), statistics={"control": "mine", "correction": "holm"})
    tests = pd.read_csv(tmp_path / "tests.csv")
    assert (set(tests["first"]), len(tests)) == ({"mine"}, 30)
    assert (tests.p_adjusted <= 3 * tests.p_value * (1 + 1e-12)).all()
    mine, saco = NOISE[3, 0] + 3, NOISE[0, 0] + 6
    first = next(" ".join(line) for line in words(screen) if line[:3] == ["f", "=", "2,"])
    assert first.startswith(f"f = 2, m = 0.1 {mine.mean():.2f} ± {mine.std(ddof=1):.2f} ")
    assert f"{saco.mean():.2f} ± {saco.std(ddof=1):.2f}" in first
    scores = [
        "/".join(str((own.sign == sign).sum()) for sign in "-~+")
        for _, own in tests.groupby("second", sort=False)
    ]
    assert ["Wins/ties/losses", *scores] in words(screen)
    with pytest.raises(InputError, match='did you mean "mine"'):
        report(stored(tmp_path, []), statistics={"control": "mien"})


def test_labels_rename_for_print_alone_and_figures_fit_the_width(tmp_path):
    rows = [row | {"diversity_trace": np.full(4, 0.5)} for row in ROWS]
    labels = {"saco": "<b>S-ACO", "cyclic_traffic": "rush hours", "gone": "x"}
    report(stored(tmp_path, rows), labels=labels, width="88mm", figures=True)
    page = Page(tmp_path)
    assert "<b>S-ACO" in page.text
    assert "under rush hours" in page.text
    assert 'report.labels has "gone"' in page.text
    assert "saco" not in (tmp_path / "tables/standings-cyclic_traffic.tex").read_text()
    assert "saco" in set(pd.read_csv(tmp_path / "summary.csv").algorithm)
    widths = {path.stem: imread(path).shape[1] for path in tmp_path.glob("figures/*.png")}
    assert {"critical_difference-cyclic_traffic", "diversity-cyclic_traffic-town"} < widths.keys()
    assert max(widths.values()) == int(88 / 25.4 * 220)
    with pytest.raises(InputError, match="give each its own name"):
        report(stored(tmp_path, []), labels={"saco": "paco"})
