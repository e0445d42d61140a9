import numpy as np
import pytest
from scipy import stats

from tests.orchestration.analysis.rows import analysed, rows_of

NOISE = np.array([-1, 0, 1])
# Means 10 apart differ significantly, and means 1 apart do not.
MEANS = {0.1: (10, 20, 30), 0.2: (10, 11, 30), 0.3: (30, 10, 20), 0.4: (10, 10, 20)}


def grid(means, **changed):
    return [
        row
        for m, cell in means.items()
        for name, mean in zip("abc", cell, strict=False)
        for row in rows_of(name, mean + NOISE, m=m, **changed)
    ]


def standings_of(rows):
    (part,) = analysed(rows).parts
    return part.standings


def test_totals_equal_a_count_by_hand():
    totals = standings_of(grid(MEANS)).totals
    assert totals.to_dict("index") == {
        "a": {"wins": 4, "ties": 2, "losses": 2, "mean_rank": 6.5 / 4, "best": 3, "clear": 1},
        "b": {"wins": 5, "ties": 2, "losses": 1, "mean_rank": 6.5 / 4, "best": 2, "clear": 1},
        "c": {"wins": 1, "ties": 0, "losses": 7, "mean_rank": 11 / 4, "best": 0, "clear": 0},
    }


def test_a_duel_is_seen_from_both_sides():
    duels = standings_of(grid(MEANS)).duels
    assert (list(duels.loc["a", "c"]), list(duels.loc["c", "a"])) == ([3, 0, 1], [1, 0, 3])


def test_friedmans_test_is_scipys_on_the_means():
    expected = stats.friedmanchisquare(*zip(*MEANS.values(), strict=True))
    friedman = standings_of(grid(MEANS)).friedman
    assert friedman == pytest.approx((expected.statistic, 2, expected.pvalue))


@pytest.mark.parametrize(
    ("means", "reason"),
    [
        ({0.1: (1, 2), 0.2: (1, 2)}, "three algorithms"),
        ({0.1: (1, 2, 3)}, "two cells"),
        ({0.1: (5, 5, 5), 0.2: (6, 6, 6)}, "tie"),
    ],
)
def test_friedmans_test_says_why_it_does_not_apply(means, reason):
    assert reason in standings_of(grid(means)).friedman


def test_a_cell_that_lacks_an_algorithm_is_not_ranked():
    standings = standings_of(grid({0.1: (10, 20, 30), 0.2: (20, 10)}))
    assert list(standings.totals.mean_rank) == [1, 2, 3]


def test_environments_are_never_pooled():
    rows = grid({0.1: (10, 20)}) + grid({0.1: (20, 10)}, environment="random_traffic")
    leaders = {p.environment: list(p.standings.leaders.algorithm) for p in analysed(rows).parts}
    assert leaders == {"cyclic_traffic": ["a"], "random_traffic": ["b"]}
