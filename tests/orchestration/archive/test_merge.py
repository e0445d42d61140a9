from pathlib import Path

import pandas as pd
import pytest

from antjam.orchestration import load_runs
from tests.orchestration.archive.forgery import GRID, INLINE, change_rows, flatter
from tests.orchestration.execution.runs import assert_same_rows
from tests.orchestration.user import files


def test_an_output_and_an_archive_become_the_whole_grid(antjam):
    Path("stops.csv").write_text("x,y\n0,0\n3,1\n5,4\n1,6\n-2,3\n")
    grid = *GRID, "instances=stops.csv", "cities.fraction=1", "record=[branching]"
    for name, seeds in {"a": "[0,1,2]", "b": "[2,3]", "whole": "4"}.items():
        antjam(*grid, f"seeds={seeds}", f"output={name}")
    antjam("pack", "b", "b.zip")
    before = files("a")
    assert "8 runs" in antjam("merge", "a", "b.zip", "output=c")
    assert files("a") == before
    assert_same_rows("c", "whole")
    assert "0 to compute" in antjam(*grid, "output=c")

    Path("stops.csv").unlink()
    antjam("pack", "c", "c.zip")
    assert "8 are identical" in antjam("verify", "c.zip", INLINE)


def test_one_key_with_two_results_is_named_and_nothing_is_written(antjam):
    for name in "ab":
        antjam(*GRID, "seeds=1", f"output={name}")
    change_rows("b", flatter(0.5))
    said = antjam("merge", "a", "b", "output=c", status=1)
    assert load_runs("a").set_index("algorithm").key["saco"] in said
    assert "(-50%)" in said
    assert not Path("c").exists()


def test_under_the_clock_the_first_outputs_run_is_kept(antjam):
    for name in "ab":
        antjam(*GRID, "f_unit=milliseconds", "periods=2", "seeds=1", f"output={name}")
    change_rows("a", flatter(0.5))
    assert "The first output's is kept" in antjam("merge", "b", "a", "output=c")
    pd.testing.assert_frame_equal(load_runs("c"), load_runs("b"))


@pytest.mark.parametrize(
    "words", [["a"], ["a", "output=a"], ["a", "output=a/b"], ["b", "output=c"]]
)
def test_a_merge_that_has_no_place_of_its_own_is_refused(antjam, words):
    antjam(*GRID, "seeds=1", "output=a")
    before = files(".")
    antjam("merge", *words, status=2)
    assert files(".") == before
