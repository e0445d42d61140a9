"""Optima of whole costs near 1e12, from the command to the store."""

import shutil
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from antjam.orchestration.store import Store

pytestmark = pytest.mark.usefixtures("in_tmp_path")

SMALL = np.random.default_rng(0).integers(1, 4, (7, 7))
LEAST = min(SMALL[tour, np.roll(tour, -1)].sum() for tour in permutations(range(7)))
GRID = [
    *("instances=costs.csv", "f=4", "m=0", "iterations=4", "seeds=2", "algorithms=saco"),
    *("params.saco.ants=1", "executor=inline", "report.figures=false", "output=out"),
    "statistics.measure=offline_error",
]


def solved(offset):
    np.savetxt("costs.csv", (SMALL + offset) * (1 - np.eye(7, dtype=int)), "%d", ",")
    assert main(GRID) == 0
    return 7 * offset + LEAST


def bracket():
    (state,) = pd.read_csv("out/optima.csv").itertuples()
    return state.lower_bound, state.best_known, state.proven


def store_as_1_1_did(**changed):
    (row,) = pd.read_parquet("out/optima").to_dict("records")
    shutil.rmtree("out/optima")
    state = row["state"][:32]
    Store("out").add_brackets([row | {"state": state, "key": f"{state}:10.0"} | changed])


def test_an_error_of_one_is_not_lost_in_large_costs():
    optimum = solved(10**12)
    assert bracket() == (optimum, optimum, True)
    errors = np.stack(load_runs("out").trace) - optimum
    assert 0 < errors.mean() < 7  # which is 1e-12 of the optimum
    assert pd.read_csv("out/summary.csv").offline_error[0] == pytest.approx(errors.mean())


@pytest.mark.parametrize("command", [GRID, ["report", "out", "executor=inline"]], ids=len)
def test_a_stored_proof_that_may_be_wrong_is_solved_anew_once(capsys, command):
    optimum = solved(10**12)
    store_as_1_1_did(upper=optimum + 1.0, lower=optimum + 1.0)
    assert main(["report", "out", "statistics.measure=offline_performance"]) == 0
    assert bracket()[0] <= optimum
    assert not bracket()[2]

    for is_warned in (True, False):
        capsys.readouterr()
        assert main([*command, "statistics.measure=offline_error"]) == 0
        assert ("could prove a tour that is not optimal" in capsys.readouterr().err) == is_warned
        assert bracket() == (optimum, optimum, True)
    assert len(pd.read_parquet("out/optima")) == 2


def test_a_stored_proof_of_ordinary_costs_is_kept(capsys):
    solved(10**6)
    store_as_1_1_did()
    assert main(GRID) == 0
    assert "1 state to measure errors against: 1 known\n" in capsys.readouterr().err
    assert len(pd.read_parquet("out/optima")) == 1
