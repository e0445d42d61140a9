"""How the driver's time and memory grow with the grid: python -m benchmarks.scale

The driver is the `antjam` process and its child that talks to Ray.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from antjam.orchestration import load_runs

GRID = ["instances=eil76", "cities.fraction=0.2", "f=10", "m=[0.1,0.5]", "algorithms=[saco,miaco]"]
SETUPS = 4
# Under a time limit every replicate is a task of its own.
UNBATCHED = "executor.time_limit=600"
CHILD = "antjam.orchestration.execution.ray_driver"
DRIVER_PROCESSES = 2
POLL_SECONDS = 0.05


class Usage(NamedTuple):
    wall: float
    cpu: float
    megabytes: float


def measure(*words: str) -> Usage:
    """Run `antjam`, and sample the driver's CPU time and the sum of its resident memory."""
    command = [sys.executable, "-m", "antjam.orchestration", *words]
    seconds: dict[int, float] = {}
    started, peak = time.monotonic(), 0
    with tempfile.TemporaryFile("w+") as log:
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=log)
        driver = [process]
        while process.poll() is None:
            with suppress(psutil.Error):  # one has just ended
                if len(driver) < DRIVER_PROCESSES:
                    family = process.children(recursive=True)
                    driver = [process, *(child for child in family if CHILD in child.cmdline())]
                for part in driver:
                    seconds[part.pid] = sum(part.cpu_times()[:2])
                peak = max(peak, sum(part.memory_info().rss for part in driver))
            time.sleep(POLL_SECONDS)
        if process.returncode:
            log.seek(0)
            raise SystemExit(log.read())
    return Usage(time.monotonic() - started, sum(seconds.values()), peak / 1e6)


def phases(replicates: int, *overrides: str) -> dict[str, Usage]:
    """Run a grid, give the same command again, and report on it."""
    with tempfile.TemporaryDirectory(prefix="antjam-scale-") as output:
        seeds = replicates // SETUPS
        grid = [*GRID, f"seeds={seeds}", f"output={output}", *overrides]
        usage = {"run": measure(*grid), "resume": measure(*grid)}
        usage["report"] = measure("report", output)
        if (stored := len(load_runs(output, columns=["key"]))) != seeds * SETUPS:
            raise SystemExit(f"the store has {stored:,} of {seeds * SETUPS:,} runs")
        parts = len(list(Path(output, "runs").iterdir()))
    for phase, (wall, cpu, megabytes) in usage.items():
        print(f"{replicates:>10,} {phase:<7}{wall:8.1f}{cpu:14.1f}{megabytes:11.0f}{parts:7}")
    return usage


def added_seconds(small: dict[str, Usage], large: dict[str, Usage]) -> float:
    """The driver's CPU time for the additional runs, without start-up and report."""
    return (large["run"].cpu - large["resume"].cpu) - (small["run"].cpu - small["resume"].cpu)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs=2, type=int, default=[10_000, 100_000])
    parser.add_argument("--tasks", nargs=2, type=int, default=[1_000, 6_000])
    parser.add_argument("--iterations", type=int, default=20)
    arguments = parser.parse_args()
    length = f"iterations={arguments.iterations}"

    with tempfile.TemporaryDirectory(prefix="antjam-scale-") as output:  # compiles the kernels
        measure(*GRID, length, "seeds=2", "executor=inline", f"output={output}")
    print("replicates phase    wall s  driver CPU s  driver MB  parts")
    small, large = (phases(size, length) for size in arguments.sizes)
    print("One replicate to a task:")
    few, many = (phases(size, length, UNBATCHED) for size in arguments.tasks)

    print(f"\nFor {arguments.sizes[1] / arguments.sizes[0]:g} times the replicates:")
    for phase in small:
        wall, cpu, memory = (b / a for a, b in zip(small[phase], large[phase], strict=True))
        print(f"  {phase:<7} wall x{wall:.1f}, driver CPU x{cpu:.1f}, driver memory x{memory:.1f}")
    row = added_seconds(small, large) / (arguments.sizes[1] - arguments.sizes[0])
    task = added_seconds(few, many) / (arguments.tasks[1] - arguments.tasks[0]) - row
    print(f"Driver CPU: {row * 1e3:.3f} ms a row, {task * 1e3:.2f} ms a task")


if __name__ == "__main__":
    main()
