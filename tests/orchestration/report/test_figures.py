import matplotlib as mpl
import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist

from antjam.core.algorithms import ALGORITHMS
from antjam.orchestration.config.report import ReportSettings
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.report.figures import (
    cpu_time,
    ranks,
    spread,
    tours,
    traces,
    traffic_states,
)
from antjam.orchestration.report.figures.scene import Scene
from antjam.orchestration.report.figures.style import house_style
from antjam.orchestration.report.palette import looks_of
from antjam.orchestration.report.write import analysis_of
from tests.orchestration.analysis.rows import digest, rows_of
from tests.orchestration.report.reported import report, stored


@pytest.fixture
def draw(tmp_path):
    def charts(module, rows, *, every_cell=False):
        store = stored(tmp_path, rows)
        analysis = analysis_of(store, StatisticsSettings(), ReportSettings())
        scene = Scene(store, analysis, every_cell, looks_of(analysis.algorithms))
        return list(module.charts(scene))

    with house_style():
        yield charts


def markers(panel):
    return [line.get_xydata().tolist() for line in panel.lines if line.get_marker() != "None"]


def test_a_trace_is_the_mean_in_students_band_and_breaks_at_each_change(draw):
    (chart,) = draw(traces, rows_of("a", [10, 12, 17], f=4, iterations=6))
    (panel,) = chart.figure.axes
    band, periods = panel.collections

    np.testing.assert_allclose(panel.lines[0].get_xdata(), [1, 2, 3, 4, np.nan, 5, 6])
    np.testing.assert_allclose(panel.lines[0].get_ydata(), [14, 12, 14, 12, np.nan, 14, 12])
    corners = band.get_paths()[0].vertices
    interval = stats.t.interval(0.95, 2, loc=14, scale=stats.sem([10, 12, 17]))
    assert sorted(set(corners[corners[:, 0] == 1, 1])) == pytest.approx(interval)
    assert [path.vertices[0, 0] for path in periods.get_paths()] == [0.5, 4.5]


def test_the_static_problem_shows_no_change(draw):
    (chart,) = draw(traces, rows_of("a", [1, 2], m=0, f=4, iterations=12))
    assert not np.isnan(chart.figure.axes[0].lines[0].get_ydata()).any()


def test_a_long_trace_is_thinned_but_reaches_its_end(draw):
    (chart,) = draw(traces, rows_of("a", [1, 2], f=50_000, iterations=100_000))
    x = chart.figure.axes[0].lines[0].get_xdata()
    assert len(x) < 1000
    assert {1, 50_000, 50_001, 100_000} <= set(x)


def test_traces_show_the_extreme_cells_unless_all_are_asked_for(draw):
    rows = [row for m in (0.1, 0.2, 0.3) for row in rows_of("a", [1, 2], m=m)]
    for every_cell, shown in [(False, "0.1 0.3"), (True, "0.1 0.2 0.3")]:
        (chart,) = draw(traces, rows, every_cell=every_cell)
        titles = [panel.get_title("left") for panel in chart.figure.axes]
        assert titles == [f"town, f = 2, m = {m}" for m in shown.split()]


def test_the_spread_is_in_percent_of_the_best_mean(draw):
    (chart,) = draw(spread, rows_of("a", [90, 100, 110]) + rows_of("b", [104, 105, 151]))
    whiskers, box, median = (line.get_ydata()[:2] for line in chart.figure.axes[0].lines[3:6])
    assert [*whiskers, *box, *median] == pytest.approx([4, 51, 4.5, 28, 5])


def test_ranks_put_the_best_on_top(draw):
    means = {0.1: (2, 1), 0.2: (2, 1), 0.3: (2, 1), 0.4: (1, 2)}
    rows = [
        r for m, (a, b) in means.items() for r in rows_of("a", [a], m=m) + rows_of("b", [b], m=m)
    ]
    (panel,) = draw(ranks, rows)[0].figure.axes
    assert [label.get_text() for label in panel.get_yticklabels()] == ["b", "a"]
    assert markers(panel) == [[[1.25, 0]], [[1.75, 1]]]


def test_the_front_of_quality_against_time_leaves_out_who_is_beaten_in_both(draw):
    rows = (
        rows_of("a", [150], seconds=1)
        + rows_of("b", [200], seconds=2)
        + rows_of("c", [100], seconds=3)
    )
    (panel,) = draw(cpu_time, rows)[0].figure.axes
    assert markers(panel) == [[[1, 50]], [[2, 100]], [[3, 0]]]
    assert panel.lines[0].get_xydata().tolist() == [[1, 50], [3, 0]]


@pytest.mark.parametrize("replaced", [False, True])
def test_the_map_shows_the_cheapest_tour_through_the_last_cities(draw, tmp_path, replaced):
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    rows = rows_of("a", [9, 5, 7], cities=4)  # seed 1 has the tour 3, 0, 1, 2
    stored(tmp_path, []).add_positions(digest("town"), square[::-1] if replaced else square)
    if replaced:
        rows = [row | {"positions": square.ravel()} for row in rows]

    (panel,) = draw(tours, rows)[0].figure.axes

    drawn = panel.lines[0].get_xydata()
    np.testing.assert_allclose(
        (drawn - drawn.min(0)) / np.ptp(drawn[:, 0]), square[[3, 0, 1, 2, 3]], atol=1e-9
    )
    assert panel.texts[1].get_text() == "a: 4.000"


def test_an_instance_without_a_map_has_no_tour_figure(draw):
    assert draw(tours, rows_of("a", [1, 2])) == []


def test_only_cyclic_traffic_has_a_ring(draw):
    (chart,) = draw(
        traffic_states, rows_of("a", [1]) + rows_of("a", [1], environment="random_traffic")
    )
    assert [text.get_text() for text in chart.figure.axes[0].texts[:2]] == ["1\nlow", "2\nhigh"]


def test_algorithms_differ_without_colour():
    labels = ["saco", "paco", *(f"mine(ants={ants})" for ants in range(8))]
    assert len({look.marker for look in looks_of(labels).values()}) == 10


def test_the_papers_algorithms_keep_their_looks_among_other_rivals():
    one, other = looks_of(["saco", "paco", "miaco"]), looks_of(["mine", "a", "miaco", "saco"])
    assert (one["miaco"], one["saco"]) == (other["miaco"], other["saco"])
    assert [look.colour for look in one.values()] == ["#DDAA33", "#BB5566", "#004488"]


def lab(colour, sight):
    """CIELAB, and Viénot's dichromats: another model than the one that chooses the colours."""
    rgb = np.array(mpl.colors.to_rgb(colour)) ** 2.2
    xyz = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]]
    x, y, z = np.cbrt(xyz @ (np.array(sight) @ rgb).clip(0, 1))
    return np.array([116 * y, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize(
    "sight",
    [
        np.eye(3),
        [[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]],
        [[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]],
    ],
    ids=["all cones", "no red", "no green"],
)
def test_any_six_algorithms_are_easy_to_tell_apart(sight):
    random, names = np.random.default_rng(0), [*ALGORITHMS, *(f"mine{n}" for n in range(8))]
    for _ in range(100):
        looks = looks_of(random.choice(names, 6, replace=False).tolist())
        assert pdist([lab(look.colour, sight) for look in looks.values()]).min() > 12


def test_figures_are_the_same_bytes_whatever_the_users_settings_which_stay(tmp_path):
    store = stored(tmp_path, rows_of("a", [1], environment="random_traffic"))
    files = [tmp_path / f"figures/traces-random_traffic-town.{ending}" for ending in ("pdf", "png")]
    report(store, figures=True)
    pdf, png = (file.read_bytes() for file in files)

    with mpl.rc_context({"text.usetex": True, "font.size": 30}):
        report(store, figures=True)
        assert mpl.rcParams["font.size"] == 30

    assert [file.read_bytes() for file in files] == [pdf, png]
    assert (pdf[:4], png[1:4]) == (b"%PDF", b"PNG")
    assert b"/Type3" not in pdf


def test_with_a_draw_for_each_seed_the_tours_are_of_one_draw(draw, tmp_path):
    stored(tmp_path, []).add_positions(digest("town"), np.arange(12.0).reshape(6, 2))
    own = {"environment_seed": "per_run"}
    rows = rows_of("a", [1, 11, 5], **own) + rows_of("b", [21, 3], seeds=[1, 2], **own)
    (chart,) = draw(tours, rows)
    assert [text.get_text() for text in chart.figure.axes[0].texts[1:]] == ["a: 10.00", "b: 20.00"]
    assert "one draw" in chart.caption
