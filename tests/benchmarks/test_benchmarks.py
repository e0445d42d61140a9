import sys

import pytest

from antjam.core import load_instance, solve
from antjam.core.environments import CyclicTraffic
from benchmarks import peers
from benchmarks.__main__ import main
from benchmarks.harness import Sample, Settings, spread
from benchmarks.textbook import Textbook


@pytest.mark.slow
def test_the_baseline_searches_well():
    run = solve(CyclicTraffic(load_instance("eil76"), m=0), Textbook(), f=500, iterations=500)
    assert 538 <= run.trace[-1] <= 1.03 * 538


def test_a_part_runs_alone_on_generated_instances(capsys):
    main(["textbook", "--repeats", "1", "--iterations", "2"])
    rows = [
        line.split("|")[1].strip() for line in capsys.readouterr().out.splitlines() if "|" in line
    ]
    assert rows[2:] == ["uniform198", "uniform442"]


@pytest.mark.slow
def test_a_release_takes_turns_with_itself_and_gets_the_same_results(capsys):
    main(["cells", "--repeats", "1", "--iterations", "2", "--release", sys.executable])
    (total,) = [line for line in capsys.readouterr().out.splitlines() if line.startswith("| all")]
    assert total.split()[-2] == "yes"


def test_a_peer_s_part_asks_for_its_binary(capsys):
    with pytest.raises(SystemExit):
        main(["acodtsp"])
    assert "acodtsp needs --acodtsp" in capsys.readouterr().err


def test_a_peer_s_time_is_divided_by_its_ant_steps(tmp_path):
    binary = tmp_path / "peer"
    binary.write_text(f"#!{sys.executable}\nprint('execution time: 0.0019\\nfinal cost: 540')")
    binary.chmod(0o700)
    file = Settings(tmp_path, 1, 1).file_of("eil76")
    sample = peers.focusedaco(binary, file, 10, 0, tmp_path)
    assert sample == pytest.approx(Sample(nanoseconds=100, cost=540))  # 25 x 76 x 10 steps


def test_the_spread_is_the_median_and_the_range():
    assert spread([9, 1000, 2]) == "9.0 (2.0–1,000.0)"
