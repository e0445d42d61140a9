"""Grids that misbehave on cue, the `antjam` command as a process, and ways to watch both."""

import os
import secrets
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import psutil

from antjam.core.compiling.kernel_cache import cache_root
from antjam.orchestration import load_runs, run_experiment

# No test waits this long unless it fails.
PATIENCE = 240
SEEDS = 6


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def private_ray(folder):
    """Return the variables that keep a Ray of the tests' own on 127.0.0.1."""
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    return {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(16),
        "RAY_raylet_client_connect_timeout_milliseconds": "100",  # not to wait a second at a start
        "RAY_raylet_client_num_connect_attempts": "100",
        "RAY_TMPDIR": str(folder),
        "TMPDIR": str(folder),
        "HOME": str(folder),
        "no_proxy": "127.0.0.1",
        "ANTJAM_CACHE_DIR": str(cache_root()),
    }


def alive(processes):
    def runs(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return list(filter(runs, processes))


def kill_family(child):
    """End a child of ours and all its descendants, stopping each first so that none escapes."""
    root, family = psutil.Process(child.pid), set()
    while new := {root, *root.children(recursive=True)} - family:
        family |= new
        for process in new:
            with suppress(psutil.NoSuchProcess):
                process.suspend()
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    child.wait()
    wait_until(lambda: not alive(family), "killed processes to go")


def exposed(processes):
    """List the sockets of these processes that are not confined to 127.0.0.1."""
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            for socket in process.net_connections("inet"):
                ends = {
                    end.ip.removeprefix("::ffff:") for end in (socket.laddr, socket.raddr) if end
                }
                found += [(process.name(), socket)] if ends - {"127.0.0.1"} else []
    return found


def assert_same_rows(output, expected):
    """Every column but the time is equal bit for bit, and no row is stored twice."""
    ours, theirs = (load_runs(place).drop(columns="seconds") for place in (output, expected))
    pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
    assert len(pd.read_parquet(Path(output, "runs"), columns=["key"])) == len(theirs)


class Start(NamedTuple):
    seed: int
    pid: int
    node: str


class Stage:
    """A user's folder with the puppet plug-in, and the cues for it."""

    def __init__(self, folder):
        self.folder, self.output = folder, folder / "results"
        (folder / "starts").mkdir()
        self._lay_out_code()
        self.grid = ["instances=eil76", "f=5", "m=0.5", "iterations=10", f"seeds={SEEDS}"]
        self.grid += ["algorithms=puppet.py", f"params.puppet.stage={folder}"]
        self.grid += ["report.figures=false", f"output={self.output}"]

    def _lay_out_code(self):
        for name in ("puppet.py", "strings.py"):
            shutil.copy(Path(__file__).with_name(name), self.folder)

    def remove_code(self):
        """Leave the plug-in only in what was sent, as for a node that shares no disk."""
        for file in self.folder.glob("*.py"):
            file.unlink()

    def cue(self, name, *seeds):
        for seed in seeds:
            (self.folder / f"{name}-{seed}").touch()

    def clear(self, name="*"):
        for cue in self.folder.glob(f"{name}-[0-9]"):
            cue.unlink()

    def starts(self):
        words = (path.name.split() for path in (self.folder / "starts").iterdir())
        return [Start(int(seed), int(pid), node) for seed, pid, node, _ in words]

    def stored(self):
        runs = self.output / "runs"
        return sorted(pd.read_parquet(runs).seed) if any(runs.glob("[!._]*.parquet")) else []

    def run(self, *overrides):
        return run_experiment([*self.grid, *overrides], progress=False)

    @contextmanager
    def running(self, *overrides):
        """Run the grid in a thread, and give a function that waits for a condition meanwhile."""

        def until(condition, what):
            def check():
                assert not future.done(), f"the grid ended before {what}: {future.result()}"
                return condition()

            return wait_until(check, what)

        with ThreadPoolExecutor(1) as thread:
            future = thread.submit(self.run, *overrides)
            try:
                yield until
            finally:
                self.clear("hold")
            future.result()

    def assert_undisturbed(self, *overrides):
        """The output holds just the rows of an inline run without cues."""
        self.clear()
        self._lay_out_code()
        expected = self.folder / "undisturbed"
        self.run(*overrides, "executor=inline", f"output={expected}")
        assert_same_rows(self.output, expected)


class Command:
    """`antjam …` in a process group of its own, as a shell would start it."""

    def __init__(self, folder, *words, script=None):
        program = ["-c", script] if script else ["-m", "antjam.orchestration"]
        self._log = folder / f"{secrets.token_hex(4)}.log"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-P", *program, *words],
                cwd=folder,
                env={**os.environ, "COLUMNS": "200"},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            kill_family(self.process)

    @property
    def text(self):
        return self._log.read_text()

    def family(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def until(self, condition, what):
        def check():
            assert self.process.poll() is None, self.text
            return condition()

        return wait_until(check, what)

    def assert_exit(self, status):
        assert self.process.wait(PATIENCE) == status, self.text
        assert "Traceback" not in self.text
