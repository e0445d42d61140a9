"""Vehicles from the command line to the report."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from tests.core.instances.readers.test_vehicles import SOLUTION, TABLE, VRP
from tests.orchestration.user import run

pytestmark = pytest.mark.usefixtures("in_tmp_path")

EXAMPLES = Path(__file__).parents[2] / "examples"
WHOLE = ("cities.fraction=1", "algorithms=miaco")
DRAWN = ("vehicles.capacity=50", "vehicles.demand_seed=0", "algorithms=miaco")


def test_routes_come_by_vehicle_with_their_loads():
    Path("customers.csv").write_text(TABLE)
    assert run(*WHOLE, "instances=customers.csv", "vehicles.capacity=10", "m=0") == 0
    tours = pd.read_csv("out/tours.csv")
    by_vehicle = {frozenset(own.city): own for _, own in tours.groupby("vehicle")}
    both, alone = (by_vehicle[frozenset(("yard", *n))] for n in (["bakery", "school"], ["clinic"]))
    assert (both.load.tolist(), both.demand.sum(), both.cost.sum()) == ([9] * 3, 9, 1200)
    assert (alone.city.tolist(), alone.cost.tolist()) == (["yard", "clinic"], [400, 400])
    assert "load 6: yard → clinic → yard" in Path("out/report.html").read_text("utf-8")
    runs = load_runs("out")
    assert (set(runs.problem_name), sorted(runs.loads[0])) == ({"vehicles"}, [6, 9])


def test_loads_follow_demands_that_move():
    assert run(*DRAWN, "environments=dbgp", "m=1") == 0
    for _, state in pd.read_csv("out/tours.csv").groupby("state"):
        loads = state.groupby("vehicle").demand.sum()
        assert loads.tolist() == state.groupby("vehicle").load.first().tolist()
        assert loads.max() <= 50


def test_errors_are_against_the_best_known_cost_which_is_no_proof():
    Path("four.vrp").write_text(VRP)
    Path("four.sol").write_text(SOLUTION)
    words = ["instances=four.vrp", "environments=dbgp", "statistics.measure=relative_error"]
    assert run(*WHOLE, *words) == 0
    (state,) = pd.read_csv("out/optima.csv").itertuples()
    assert (state.best_known, state.proven) == (20, False)
    assert 10 < state.lower_bound < 20


def test_a_solution_that_is_added_later_lowers_the_best_known_cost():
    from antjam.core import Planner, load_instance

    points = np.random.default_rng(0).integers(0, 1000, (150, 2))
    cities = "".join(f"{n} {x} {y}\n" for n, (x, y) in enumerate(points, 1))
    demands = "".join(f"{n} {(n - 1) % 7}\n" for n in range(1, 151))
    head = "TYPE: CVRP\nCAPACITY: 40\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    Path("a.vrp").write_text(f"{head}NODE_COORD_SECTION\n{cities}DEMAND_SECTION\n{demands}")
    words = [
        *WHOLE,
        "instances=a.vrp",
        "m=0",
        "statistics.measure=relative_error",
        "optimum.seconds=1e-9",
    ]
    assert run(*words) == 0
    before, best = (
        pd.read_csv("out/optima.csv").best_known[0],
        Planner(load_instance("a.vrp")).improve(iterations=300),
    )
    lines = (
        f"Route #1: {' '.join(str(int(n) - 1) for n in own[1:-1])}\n" for own in best.by_vehicle
    )
    Path("a.sol").write_text(f"{''.join(lines)}Cost {best.cost:.0f}")
    assert run(*words) == 0
    assert pd.read_csv("out/optima.csv").best_known[0] == best.cost < before


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["experiment=vehicles-restart-2013"], "needs F-n45-k4.vrp and F-n72-k4.vrp from CVRPLIB"),
        (
            ["experiment=vehicles", f"algorithms={EXAMPLES}/numpy_colony.py"],
            "knows only plain tours",
        ),
        (["instances=eil51", "vehicles.capacity=9"], "the file has no demands"),
        (
            [
                "environments=replay",
                f"params.replay.files={EXAMPLES}/travel_times/hours",
                "vehicles.capacity=9",
            ],
            "replay has no stops with demands",
        ),
    ],
)
def test_what_cannot_run_is_refused_before_the_grid(words, said, capsys):
    assert main([*words, "output=out"]) == 2
    assert said in " ".join(capsys.readouterr().err.split())
    assert not Path("out").exists()


def test_a_check_shows_the_stops_with_their_replayed_costs(capsys):
    Path("stops.csv").write_text(TABLE)
    np.save("hours.npy", 77 * (1 - np.eye(4))[None])
    assert (
        main(["check", "stops.csv", "vehicles.capacity=10", "params.replay.files=hours.npy"]) == 0
    )
    said = " ".join(capsys.readouterr().out.split())
    assert "matched to the stops by their order" in said
    assert "bakery 4 77 - 77 77" in said


def test_a_parameter_for_another_problem_is_warned_of(capsys):
    assert (
        run(
            *DRAWN,
            "algorithms=memetic",
            "params.memetic.kicks=1",
            "params.memetic.heat=2",
            "--dry-run",
        )
        == 0
    )
    said = capsys.readouterr().err
    assert ("memetic.kicks has no effect" in said, "memetic.heat" in said) == (True, False)


@pytest.mark.slow
def test_a_plugin_that_extends_ours_runs_unless_its_own_code_needs_a_plain_tour(capsys):
    shutil.copy(EXAMPLES / "swap_immigrants.py", ".")
    assert run(*DRAWN, "algorithms=swap_immigrants.py") == 0
    Path("turning.py").write_text(
        "import numpy as np\nfrom antjam.core.algorithms import MIACO\n"
        "class Turning(MIACO):\n    def search(self, trace):\n"
        "        return np.roll(super().search(trace), -1)\n"
    )
    assert run(*DRAWN, "algorithms=turning.py") == 2
    assert "turning failed a trial with vehicles" in " ".join(capsys.readouterr().err.split())
    assert main(["check", "turning.py"]) == 0
    assert "it cannot take vehicles" in capsys.readouterr().out


@pytest.mark.slow
def test_vehicles_are_drawn_tuned_packed_and_verified():
    Path("stops.csv").write_text(TABLE.replace("0,0,\n", "0,0,1\n").replace("400,5", "400,0"))
    np.save("hours.npy", np.random.default_rng(0).uniform(1, 9, (2, 4, 4)) * (1 - np.eye(4)))
    stops = ["instances=stops.csv", "vehicles.capacity=[10,20]", "vehicles.depot=school"]
    replay = ["environments=[replay,dbgp]", "params.replay.files=hours.npy"]
    assert run(*WHOLE, *stops, *replay, "report.figures=true") == 0
    assert {path.name.split("-")[0] for path in Path("out/figures").iterdir()} >= {
        "routes",
        "tours",
    }
    assert main(["pack", "out", "a.zip"]) == 0
    Path("stops.csv").unlink()
    assert main(["verify", "a.zip", "executor=inline", "sample=all"]) == 0
    space = "params.memetic.heat=interval(0.5,2)"
    grid = [
        "experiment=vehicles",
        "instances=eil51",
        "algorithms=memetic",
        "f=2",
        "m=0.5",
        "periods=2",
    ]
    assert (
        main(
            [
                "tune",
                *grid,
                space,
                "tune.runs=12",
                "seeds=3",
                "executor=inline",
                "report.figures=false",
            ]
        )
        == 0
    )
