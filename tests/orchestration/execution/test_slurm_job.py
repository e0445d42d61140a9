"""What is read from a Slurm job, with a stand-in for squeue. Real jobs are in tests/hosts."""

import os

import pytest

from antjam.orchestration.cli import main
from antjam.orchestration.execution import slurm

MB = 1 << 20


@pytest.fixture
def job(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("SLURM")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PATH", str(tmp_path))

    def enter(squeue="", **variables):
        for name, value in {"JOB_ID": 7, **variables}.items():
            monkeypatch.setenv(f"SLURM{'' if name[0:2] == 'D_' else '_'}{name}", str(value))
        (tmp_path / "squeue").write_text(f"#!/bin/sh\necho '{squeue}'")
        (tmp_path / "squeue").chmod(0o700)

    return enter


@pytest.mark.parametrize(
    ("memory", "tasks", "objects"),
    [({"MEM_PER_CPU": 500}, 1600, 400), ({"MEM_PER_NODE": 100_000}, 91_808, 8192)],
)
def test_a_node_gives_ray_the_jobs_share(job, memory, tasks, objects):
    job(D_NODENAME="n1", CPUS_ON_NODE=4, JOB_NUM_NODES=3, **memory)
    assert slurm.other_nodes() == 2
    assert [*slurm.share().values()] == [4, tasks * MB, objects * MB]


def test_a_login_node_gives_no_core(job):
    job(CPUS_ON_NODE=4, JOB_NUM_NODES=3)
    assert (slurm.other_nodes(), slurm.share()["num_cpus"]) == (3, 0)


@pytest.mark.parametrize(
    ("answer", "is_near"),
    [
        ("7 0:00", True),
        ("7 5:00", False),
        ("7 1-00:00:00", False),
        ("7 UNLIMITED", False),
        ("8 0:00\n7 1:00:00", False),
        ("", False),
    ],
)
def test_only_its_own_time_limit_stops_a_job(job, answer, is_near):
    job(answer)
    assert slurm.TimeLimit().is_near() is is_near


def test_a_limit_that_was_raised_counts(job):
    job("7 0:00")
    limit = slurm.TimeLimit()
    job("7 2:00:00")
    assert not limit.is_near()


@pytest.mark.parametrize("tasks", [None, 4])
def test_outside_a_job_or_under_srun_the_line_to_type_is_given(job, tasks, tmp_path, capsys):
    if tasks:
        job(STEP_NUM_TASKS=tasks)
    output = tmp_path / "a b"
    assert main(["executor=slurm", "experiment=quick", f"output={output}"]) == 2
    line = "sbatch --nodes=2 --cpus-per-task=8 --wrap 'exec antjam executor=slurm experiment=quick"
    assert line in capsys.readouterr().err
    assert not output.exists()
