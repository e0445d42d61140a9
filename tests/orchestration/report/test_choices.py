"""What a user sets of a figure: colours, mathematics, and the part of the traces."""

import numpy as np
import pytest
from matplotlib.text import Text

from antjam.core import InputError
from antjam.orchestration.config import load_config
from antjam.orchestration.report.write import Report, analysis_of
from tests.orchestration.analysis.rows import rows_of
from tests.orchestration.report.reported import stored

ROWS = [
    row
    for name, values in {"a": [10, 12], "b": [14, 15], "$c$": [20, 22]}.items()
    for m in (0.1, 0.2, 0.3)
    for row in rows_of(name, values, m=m, f=4, iterations=24)
]


@pytest.fixture
def report(tmp_path, monkeypatch):
    def make(*words, rows=ROWS, figure="traces"):
        monkeypatch.setattr("antjam.orchestration.report.figures.FIGURES", (figure,))
        config, store = load_config(words), stored(tmp_path, rows)
        return Report(store, analysis_of(store, config.statistics, config.report), config.report)

    return make


def test_traces_show_the_periods_cells_algorithms_and_range_that_are_chosen(report):
    chosen = ["periods=[2,3]", "m=0.2", "only=[a,b]", "y=[5,30]"]
    (figure,) = report(*(f"report.traces.{word}" for word in chosen)).figures().values()
    (panel,) = figure.axes
    assert panel.get_title("left") == "town, f = 4, m = 0.2"
    np.testing.assert_equal(panel.lines[0].get_xdata(), [9, 10, 11, 12, np.nan, 13, 14, 15, 16])
    assert [text.get_text() for text in figure.legends[0].texts][:3] == ["a", "b", "low traffic"]
    assert panel.get_ylim() == (5, 30)


@pytest.mark.parametrize("word", ["periods=[6,9]", "f=5"])
def test_a_choice_that_no_run_meets_is_named(report, word):
    made = report(f"report.traces.{word}")
    assert (made.figures(), "report.traces asks for" in made.cautions[0]) == ({}, True)


@pytest.mark.parametrize("given", ['{a: "#0072b2", nobody: red}', "{a: #0072B2, nobody: red}"])
def test_a_colour_is_set_by_the_real_name(report, given):
    made = report(f"report.colours={given}", "report.labels={a: A}")
    (figure,) = made.figures().values()
    names = [text.get_text() for text in figure.legends[0].texts]
    assert figure.legends[0].legend_handles[names.index("A")].get_color() == "#0072B2"
    assert made.cautions == ['report.colours has "nobody", which is no algorithm of this report.']


@pytest.mark.parametrize("math", [False, True])
def test_only_the_labels_of_one_who_opts_in_have_mathematics(report, math, tmp_path):
    label = r"50% of $\rho_{max}$"
    made = report(f"report.labels={{a: '{label}'}}", f"report.math={math}")
    made.write()
    (figure,) = made.figures().values()
    parsed = {text.get_text(): text.get_parse_math() for text in figure.findobj(Text)}
    assert (parsed[label], parsed["$c$"]) == (math, False)
    latex = (tmp_path / "tables/standings-cyclic_traffic.tex").read_text()
    assert (r"50\% of $\rho_{max}$" in latex, r"\$c\$" in latex) == (math, True)


@pytest.mark.parametrize(
    ("word", "message"),
    [
        (r"report.labels={a: '$\input{x}$'}", r"cannot set the mathematics.*\\input"),
        ("report.labels={a: 'US$'}", "without its partner"),
        ("report.colours={a: reddish}", "report.colours.a is 'reddish'"),
        ("report.traces.periods=[1,3,7]", "the first and the last"),
        ("report.traces.y=[9,1]", "the least and the greatest"),
    ],
)
def test_a_bad_setting_is_refused_before_the_run(word, message):
    with pytest.raises(InputError, match=message):
        load_config([word, "report.math=true"])


def test_the_ecdf_counts_targets_above_the_best_of_any_run(report):
    traces = {"a": [9, 9, 9, 9, 140, 104, 100, 100], "b": [9, 9, 9, 9, 200, 200, 115, 115]}
    rows = [rows_of(n, [1], f=4, iterations=8)[0] | {"trace": t} for n, t in traces.items()]
    (figure,) = report(rows=rows, figure="ecdf").figures().values()
    first, _, second, _ = figure.axes[0].lines
    assert first.get_xdata().tolist() == [1, 2, 3, 4]
    assert (9 * first.get_ydata()).tolist() == pytest.approx([1, 4, 9, 9])
    assert (9 * second.get_ydata()).tolist() == pytest.approx([0, 0, 2, 2])
