"""Someone who brings stops and hours gets the route for each hour."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.core import load_instance
from antjam.core.environments import CyclicTraffic
from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from tests.orchestration.report.reported import Page
from tests.orchestration.user import TINY, run

pytestmark = pytest.mark.usefixtures("in_tmp_path")

NAMES = ["=Depot", "<b>Mill", "$x^{", "Köln, Süd", "007", "Quay", "Tor"]
STACK = np.random.default_rng(0).integers(1, 99, (3, 7, 7)) * (1 - np.eye(7))
REPLAY = [*TINY[2:], "environments=replay", "params.replay.files=day.csv", "f=1", "iterations=7"]


@pytest.fixture
def day():
    index = pd.MultiIndex.from_product([[7, 12, 17], NAMES, NAMES], names=["hour", "from", "to"])
    pd.DataFrame({"minutes": STACK.ravel()}, index).to_csv("day.csv")


def tours():
    return pd.read_csv("out/tours.csv", dtype={"city": str})


def test_each_state_gets_its_best_tour_by_name_with_the_cost_of_each_leg(day):
    assert main([*REPLAY, "params.saco.ants=1", "algorithms=[saco,paco]"]) == 0
    table, runs = tours(), load_runs("out")
    assert " ".join(table) == "instance environment f m algorithm state position city cost f_unit"
    assert table.groupby(["algorithm", "state"]).ngroups == 6
    for (algorithm, state), tour in table.groupby(["algorithm", "state"]):
        assert (list(tour.position), tour.city.iloc[0]) == (list(range(7)), "'=Depot")
        cities = [NAMES.index(name.removeprefix("'")) for name in tour.city]
        assert list(tour.cost) == list(STACK[state][cities, np.roll(cities, -1)])
        traces = np.stack(runs.trace[runs.algorithm == algorithm])
        assert tour.cost.sum() == traces[:, state::3].min()


def test_a_carriage_return_in_a_name_splits_no_row():
    names = ["North\rgate", 'a "b"\r\nc', *NAMES[3:], "Weir"]
    np.savez("day.npz", minutes=STACK, names=names)
    assert main([*REPLAY, "params.replay.files=day.npz"]) == 0
    assert sorted(tours().city) == sorted(3 * names)


def test_the_routes_are_drawn_on_a_map_and_names_stay_text(day):
    points = np.random.default_rng(0).random((7, 2))
    pd.DataFrame(points, pd.Index(NAMES, name="name"), ["x", "y"]).to_csv("stops.csv")
    assert main([*REPLAY, "instances=stops.csv", "report.figures=true"]) == 0
    page = Page(Path("out"))
    assert "figures/routes-replay-stops.pdf" in page.text
    assert all(f"→ {name}" in page.text for name in NAMES)


def test_tours_that_are_asked_for_later_are_added_and_change_no_stored_run(capsys):
    run("iterations=30")
    before = load_runs("out")
    assert not Path("out/tours.csv").exists()
    main(["report", "out", "report.tours=true"])
    assert "leave out 3 runs stored without tours" in capsys.readouterr().err
    for computed in (3, 0):
        run("iterations=30", "report.tours=true")
        assert f"{computed} to compute" in capsys.readouterr().err
    pd.testing.assert_frame_equal(load_runs("out"), before)

    traffic = CyclicTraffic(load_instance("eil76", fraction=0.2), m=0.25)
    assert list(tours().state.unique()) == [0, 1, 2, 3]
    for state, tour in tours().groupby("state"):
        cities = tour.city.astype(int).to_numpy() - 1  # TSPLIB's ids
        assert list(tour.cost) == pytest.approx(traffic.costs(state)[cities, np.roll(cities, -1)])


def test_with_a_draw_for_each_seed_all_routes_are_the_first_seeds():
    run("environment_seed=per_run", "report.tours=true")
    first = load_runs("out").trace[0]
    assert list(tours().groupby("state").cost.sum()) == pytest.approx(first[4::5])


def test_what_was_understood_is_said_before_the_run_in_a_dry_run_and_in_the_report(day, capsys):
    line = 'day: 7 cities; edges from "from", to "to", cost "minutes", period "hour"'
    for words in (["check", "day.csv"], [*REPLAY, "--dry-run"], REPLAY):
        assert main(words) == 0
        assert line in "".join(capsys.readouterr())
    assert line in Page(Path("out")).text


def test_the_override_in_a_refusal_can_be_typed_and_settles_instances_and_replays(capsys):
    Path("a.csv").write_text("von,nach,Länge (km),min\na,b,1,9\nb,c,2,7\na,c,4,5", "utf-8")
    assert main(["check", "a.csv"]) == 2
    override = capsys.readouterr().err.strip().split("'")[1]
    assert override == 'cities.columns={cost: "Länge (km)"}'
    assert main(["check", "a.csv", override.replace('"', "")]) == 0
    assert ["b", "1", "-", "2"] in [line.split() for line in capsys.readouterr().out.splitlines()]
    for grid in (["instances=a.csv", "m=0"], ["environments=replay", "params.replay.files=a.csv"]):
        assert main([*TINY[2:], *grid, override]) == 0
        assert pd.read_csv("out/summary.csv").offline_performance.item() == 7
