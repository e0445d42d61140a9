import numpy as np
import pytest

from antjam.orchestration.analysis.published.compare import compare_published
from tests.orchestration.analysis.rows import analysed, rows_of

# The paper's first cell: eil76, f = 20, m = 0.1. Its three signs are all "+".
PAPER = {"saco": 399.7, "paco": 392.7, "miaco": 393.8}


def cell(means, **changed):
    place = {"instance": "eil76[:38]", "f": 20, "m": 0.1} | changed
    return [
        row
        for name, mean in means.items()
        for row in rows_of(name, mean + np.array([-0.1, 0, 0.1]), **place)
    ]


def beside(rows, name="miaco2011"):
    analysis = analysed(rows, names=list(PAPER))
    return compare_published(analysis.summary, analysis.tests, name)


def test_a_draw_that_scales_a_cell_moves_its_means_but_not_its_gaps():
    compared = beside(cell({name: 1.02 * mean for name, mean in PAPER.items()}))
    (score,) = compared.scores.itertuples()
    assert list(compared.means.published) == list(PAPER.values())
    assert list(compared.means.distance) == pytest.approx([2, 2, 2])
    assert score.median_gap_error == pytest.approx(0, abs=1e-9)
    assert (score.signs, score.signs_agreeing) == (3, 3)


def test_scores_equal_a_hand_calculation():
    (score,) = beside(cell({"saco": 380, "paco": 420})).scores.itertuples()
    distances = [100 * (1 - 380 / 399.7), 100 * (420 / 392.7 - 1)]
    assert score.median_distance == pytest.approx(sum(distances) / 2)
    assert score.worst_distance == pytest.approx(distances[1])
    assert score.median_gap_error == pytest.approx(100 * (40 / 400 + 7 / 396.2))
    assert (score.signs, score.signs_agreeing) == (1, 0)


def test_signs_are_turned_to_the_published_order():
    signs = beside(cell({"paco": 400, "miaco": 380})).signs
    assert signs[["first", "second", "sign", "published"]].to_numpy().tolist() == [
        ["miaco", "paco", "-", "+"]
    ]


def test_each_draw_is_scored_apart_and_other_environments_not_at_all():
    rows = cell(PAPER) + cell({"saco": 439.67}, environment="cyclic_traffic(seed=1)")
    scores = beside(rows + cell(PAPER, environment="random_traffic")).scores
    assert list(scores.environment) == ["cyclic_traffic", "cyclic_traffic(seed=1)"]
    assert list(scores.worst_distance) == pytest.approx([0, 10], abs=1e-9)


def test_a_publication_without_signs_compares_means_alone():
    rows = cell(
        {"saco(rho=0.8)": 29285, "paco": 29712}, instance="kroA200", environment="weight_changes"
    )
    compared = beside(rows, "weights2019")
    assert list(compared.means.distance) == pytest.approx([0, 0], abs=1e-9)
    assert compared.signs.empty


@pytest.mark.parametrize("name", ["miaco2011", "weights2019"])
def test_a_grid_without_a_published_cell_has_no_score(name):
    assert beside(cell(PAPER, f=7), name).scores.empty
