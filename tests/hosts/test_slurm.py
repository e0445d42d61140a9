"""`executor=slurm` in real jobs, on two nodes of four cores each."""

import re
import shlex
import signal

import pandas as pd
import pytest

from tests.hosts.lab import command_line
from tests.orchestration.execution.runs import SEEDS, Stage, wait_until

NODES = "n1", "n2"


@pytest.fixture(autouse=True)
def _slurm(lab):
    lab.start_slurm()


class Job:
    def __init__(self, lab, stage, options, *words, before="exec", after=""):
        line = f"{before} {shlex.join(['antjam', 'executor=slurm', *stage.grid, *words])}{after}"
        submit = "sbatch", "--parsable", *options.split(), "--wrap", line
        self.lab, self.id = lab, lab.ask("head", *submit, cwd=stage.folder)
        self._log = stage.folder / f"slurm-{self.id}.out"

    @property
    def text(self):
        return self._log.read_text() if self._log.exists() else ""

    @property
    def is_over(self):
        return self.id not in self.lab.ask("head", "squeue", "-ho%A").split()

    def until(self, condition, what):
        def check():
            assert not self.is_over, self.text
            return condition()

        wait_until(check, what)

    def status(self):
        wait_until(lambda: self.is_over, "the job to end")
        assert "Traceback" not in self.text
        return int(
            re.search(r" ExitCode=(\d+)", self.lab.ask("head", "scontrol", "show", "job", self.id))[
                1
            ]
        )


def ours(lab):
    others = "munged", "slurmd", "slurmstepd", "slurm_script", "sleep 600"
    return [p for p in lab.processes(*NODES) if not any(o in command_line(p) for o in others)]


def assert_nothing_is_left(lab):
    wait_until(lambda: not ours(lab), "the job's processes to end")
    assert [path for node in NODES for path in (lab.folder / node).glob("antjam-*")] == []


def held_on_both_nodes(lab, stage, options="--nodes=2", **shell):
    stage.cue("hold", *range(2, SEEDS))
    job = Job(lab, stage, options, **shell)
    job.until(lambda: {s.node for s in stage.starts() if s.seed > 1} == {*NODES}, "both nodes")
    job.until(lambda: stage.stored() == [0, 1], "two rows")
    return job


def test_two_jobs_share_the_nodes_without_meeting(lab, stage):
    (lab.shared / "other").mkdir()
    stages = stage, Stage(lab.shared / "other")
    for one in stages:
        one.cue("hold", *range(SEEDS))
    jobs = [
        Job(lab, stages[0], "--nodes=2 --cpus-per-task=2 --mem=3G"),
        Job(lab, stages[1], "--nodes=2 --ntasks-per-node=2"),
    ]
    for job, one in zip(jobs, stages, strict=True):
        job.until(lambda one=one: len(one.starts()) == 4, "a run on each core")
        assert sorted(start.node for start in one.starts()) == ["n1", "n1", "n2", "n2"]
    assert "nodes: 2, cores: 4, memory for tasks: 4.8 GiB" in jobs[0].text
    assert "nodes: 2, cores: 4, memory for tasks: 3.1 GiB" in jobs[1].text

    tokens = {p.environ()["RAY_AUTH_TOKEN"] for p in ours(lab) if p.name() == "raylet"}
    assert len(tokens) == 2
    shown = " ".join([*map(command_line, lab.processes(*NODES)), *(job.text for job in jobs)])
    assert not any(token in shown for token in tokens)
    # The head, each node, its workers, and the driver: no dashboard, agent or Ray Client.
    for node in NODES:
        names = [name for name, _ in lab.listeners(node) if not name.startswith("ray::")]
        assert set(names) <= {"slurmd", "srun", "gcs_server", "raylet", "python"}
        assert names.count("python") == names.count("gcs_server")
    port = next(place for name, place in lab.listeners("n1") if name == "gcs_server").split(":")[-1]
    stranger = "antjam", "experiment=quick", "executor=cluster", f"executor.address=n1:{port}"
    assert "token is wrong" in lab.ask(
        "n1", *stranger, status=2, RAY_AUTH_TOKEN="guess", LAB_HEAD="head:9"
    )

    for job, one in zip(jobs, stages, strict=True):
        one.clear()
        assert job.status() == 0, job.text
        one.assert_undisturbed()
    assert_nothing_is_left(lab)


def test_a_job_on_one_node_listens_only_on_loopback(lab, stage):
    stage.cue("hold", 0)
    job = Job(lab, stage, "")
    job.until(stage.starts, "a run")
    listeners = lab.listeners(stage.starts()[0].node)
    assert {"127.0.0.1" in place for name, place in listeners if "slurm" not in name} == {True}
    stage.clear()
    assert job.status() == 0, job.text
    assert "nodes: 1, cores: 1," in job.text
    stage.assert_undisturbed()
    assert_nothing_is_left(lab)


def test_a_cancelled_job_leaves_its_rows_and_no_process(lab, stage):
    job = held_on_both_nodes(lab, stage)
    lab.ask("head", "scancel", job.id)
    job.status()
    assert "To resume" in job.text
    assert_nothing_is_left(lab)
    assert stage.stored() == [0, 1]


@pytest.mark.parametrize("after", ["", "; sleep 600"], ids=["with the job", "in a longer script"])
def test_a_killed_antjam_leaves_no_process(lab, stage, after):
    held_on_both_nodes(lab, stage, before="" if after else "exec", after=after)
    (antjam,) = [p for p in ours(lab) if "bin/antjam" in command_line(p)]
    antjam.send_signal(signal.SIGKILL)
    assert_nothing_is_left(lab)


def test_a_job_goes_on_if_its_task_on_a_node_is_killed(lab, stage):
    job = held_on_both_nodes(lab, stage)
    (task,) = [p for p in lab.processes("n2") if command_line(p).endswith("slurm_nodes")]
    task.kill()
    stage.clear()
    assert job.status() == 0, job.text
    assert "n2" in job.text
    stage.assert_undisturbed()
    assert_nothing_is_left(lab)


def test_a_job_stops_before_its_time_limit_and_the_next_goes_on(lab, stage):
    job = held_on_both_nodes(lab, stage, "--nodes=2 --time=1")
    assert job.status() == 1, job.text
    assert "time is nearly up" in job.text
    assert "TIME LIMIT" not in job.text
    assert_nothing_is_left(lab)
    stage.clear()
    job = Job(lab, stage, "--nodes=2 --time=1")
    assert job.status() == 0, job.text
    assert "2 already in" in job.text
    stage.assert_undisturbed()


def test_under_salloc_nothing_is_computed_on_the_login_node(lab, stage):
    text = lab.ask("head", "salloc", "--nodes=2", "antjam", "executor=slurm", *stage.grid)
    assert "cores: 2," in text
    assert {start.node for start in stage.starts()} <= {*NODES}
    assert_nothing_is_left(lab)


def test_outside_a_job_it_gives_a_line_that_works(lab, stage):
    text = lab.ask("head", "antjam", "executor=slurm", *stage.grid, status=2)
    assert not stage.output.exists()
    lab.ask("head", "sh", "-c", text.splitlines()[-1].replace("=8", "=1 --wait"))
    stage.assert_undisturbed()


def test_a_job_array_stores_each_run_once(lab, stage):
    grid = "instances=eil51 f=1 m=0.5 iterations=2 algorithms=saco seeds=900 report.figures=false"
    line = f"antjam {grid} executor=inline output={stage.output}"
    lab.ask("head", "sbatch", "--wait", "--array=1-6", "--wrap", line)
    keys = pd.read_parquet(stage.output / "runs", columns=["key"]).key
    assert (len(keys), keys.nunique()) == (900, 900)
