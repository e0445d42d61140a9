"""What the Slurm job that we run in has: nodes, cores, memory and time."""

import math
import os
import re
import shlex
import subprocess
import time
from contextlib import suppress

MARGIN_SECONDS = 30.0  # before the job's time limit
_MOST_FOR_OBJECTS = 8 << 30
_LEAST_FOR_OBJECTS = 80 << 20  # that Ray takes
_TIME_LEFT = re.compile(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)")


def obstacle(command: str = "") -> str | None:
    """Say why this process cannot start Ray in a job, with the line to type instead."""
    command = command if command.startswith("antjam ") else "python your_script.py"
    line = f"sbatch --nodes=2 --cpus-per-task=8 --wrap {shlex.quote(f'exec {command}')}"
    if "SLURM_JOB_ID" not in os.environ:
        return f"executor=slurm runs only inside a Slurm job. Submit one, as in:\n  {line}"
    if (copies := _number("SLURM_STEP_NUM_TASKS")) > 1:
        return (
            f"srun has started {copies} copies of this command, but executor=slurm starts the "
            f"job's nodes itself. Leave srun out, as in:\n  {line}"
        )
    return None


def this_node() -> str | None:
    """There is none where `salloc` gives a shell on the login node."""
    return os.environ.get("SLURMD_NODENAME")


def other_nodes() -> int:
    return (_number("SLURM_JOB_NUM_NODES") or 1) - bool(this_node())


def share() -> dict[str, int]:
    """Return the job's part of this node, in Ray's terms. Ray would count all that the node has."""
    cores = _number("SLURM_CPUS_ON_NODE") if this_node() else 0
    memory = (_number("SLURM_MEM_PER_NODE") or cores * _number("SLURM_MEM_PER_CPU")) << 20
    if cores and not memory:  # it has all, or this Slurm does not count memory
        return {"num_cpus": cores}
    objects = min(max(memory // 5, _LEAST_FOR_OBJECTS), _MOST_FOR_OBJECTS)
    return {"num_cpus": cores, "memory": max(memory - objects, 0), "object_store_memory": objects}


class TimeLimit:
    """If Slurm does not tell the limit, its SIGTERM at that time still lets us store the rows."""

    def __init__(self) -> None:
        left = _seconds_left()
        self._margin = min(MARGIN_SECONDS, left / 4)
        self._stop = time.monotonic() + left - self._margin
        self._is_near = False

    def is_near(self) -> bool:
        if not self._is_near and time.monotonic() > self._stop:
            left = _seconds_left()  # the limit may have been raised
            self._is_near = not self._margin + 1 < left < math.inf
            self._stop = time.monotonic() + left - self._margin
        return self._is_near


def _seconds_left() -> float:
    job = os.environ["SLURM_JOB_ID"]
    command = ["squeue", "--noheader", "--format=%A %L", f"--jobs={job}"]
    with suppress(OSError, subprocess.SubprocessError):
        answer = subprocess.run(command, capture_output=True, text=True, timeout=10, check=True)
        # The last task of an array has the array's own id, for which all its tasks are listed.
        for words in map(str.split, answer.stdout.splitlines()):
            if words[:1] == [job] and (left := _TIME_LEFT.fullmatch(words[-1])):
                days, hours, minutes, seconds = map(int, left.groups("0"))
                return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    return math.inf


def _number(name: str) -> int:
    text = os.environ.get(name, "")
    return int(text) if text.isdecimal() else 0
