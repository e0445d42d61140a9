import numpy as np
import pandas as pd
import pytest

from antjam.core import InputError
from antjam.orchestration import run_experiment
from antjam.orchestration.analysis.published import compare_published
from antjam.orchestration.config.publications import PUBLICATIONS, load_publication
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
    return compare_published(analysis, load_publication(name))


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


HEADER = "instance,f,f_unit,m,algorithm,measure,value\n"


def test_a_users_table_meets_variants_by_their_values(tmp_path):
    (path := tmp_path / "theirs.csv").write_text(
        f"{HEADER}town,2,iterations,0.5,saco,offline_performance,100\n"
        'town,2,iterations,0.5,"saco(rho=0.20, ants=5)",offline_performance,200\n'
        "town,2,evaluations,0.5,saco,offline_performance,300\n"
    )
    variants = {"saco(beta=2)": (0.2, 25), "saco(ants=5)": (0.2, 5), "saco(rho=0.8)": (0.8, 25)}
    rows = [
        row
        for label, (rho, ants) in variants.items()
        for row in rows_of(label, [110], algorithm_params=f'{{"rho": {rho}, "ants": {ants}}}')
    ]
    means = beside(rows, str(path)).means.set_index("algorithm").distance
    assert dict(means) == pytest.approx({"saco(beta=2)": 10, "saco(ants=5)": -45})


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,2,hours,0.5,saco,offline_error,1", 'line 2: f_unit is "hours"'),
        ("a,2,iterations,0.5,saco,offline_error,n/a", 'line 2: value is "n/a"'),
        ("a,2,iterations,0.5,saco(a=1,b=2),offline_error,1", "line 2 has 8 cells"),
        ("a,2,iterations,0.5,saco,offline_error,1\n" * 2, "line 3: a second offline_error"),
    ],
)
def test_a_faulty_table_is_refused_by_its_line(tmp_path, row, message):
    (path := tmp_path / "theirs.csv").write_text(HEADER + row)
    with pytest.raises(InputError, match=message):
        load_publication(str(path))


@pytest.mark.usefixtures("in_tmp_path")
@pytest.mark.parametrize("name", [name for name in PUBLICATIONS if "-" in name])
def test_a_preset_meets_each_published_mean_of_a_cell(name):
    theirs = load_publication(name).means
    cell = {key: theirs[0][key] for key in ("f", "m")}
    overrides = [f"{key}={value}" for key, value in cell.items()]
    overrides += ["instances=kroA200", "seeds=1", "periods=2", "executor=inline"]
    run_experiment([f"experiment={name}", "report.figures=false", *overrides], progress=False)
    ours = pd.read_csv(f"results/{name}/published_means.csv")
    wanted = (cell | {"instance": "kroA200"}).items()
    assert sorted(ours.published) == sorted(m["value"] for m in theirs if wanted <= m.items())
    costs = ours.published + 29368 * (ours.measure == "offline_error")
    assert list(ours.distance) == pytest.approx(list(100 * (ours.offline_performance / costs - 1)))
