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

STOPS = "name,x,y\na,0,0\nb,3,1\nc,5,4\nd,1,6\ne,-2,3\n"
GRID = ["f=1", "m=0", "iterations=1", "algorithms=saco", "params.saco.rho=[0.2,0.8]"]
SETUPS = 2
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
                driver = [part for part in driver if part.is_running()]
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
        (stops := Path(output, "stops.csv")).write_text(STOPS)
        seeds = replicates // SETUPS
        grid = [*GRID, f"instances={stops}", f"seeds={seeds}", f"output={output}", *overrides]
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
    parser.add_argument("--sizes", nargs=2, type=int, default=[100_000, 1_000_000])
    parser.add_argument("--tasks", nargs=2, type=int, default=[1_000, 6_000])
    arguments = parser.parse_args()

    print("replicates phase    wall s  driver CPU s  driver MB  parts")
    phases(2 * SETUPS)  # compiles the kernels
    small, large = (phases(size) for size in arguments.sizes)
    print("One replicate to a task:")
    few, many = (phases(size, UNBATCHED) for size in arguments.tasks)

    times = arguments.sizes[1] / arguments.sizes[0]
    print(f"\nWith {times:g} times the replicates:")
    for phase in small:
        wall, cpu, memory = (b / a for a, b in zip(small[phase], large[phase], strict=True))
        each = f"for each, wall x{wall / times:.2f} and driver CPU x{cpu / times:.2f}"
        print(f"  {phase:<7} {each}; driver memory x{memory:.1f}")
    row = added_seconds(small, large) / (arguments.sizes[1] - arguments.sizes[0])
    task = added_seconds(few, many) / (arguments.tasks[1] - arguments.tasks[0]) - row
    print(f"Driver CPU: {row * 1e3:.3f} ms a row, {task * 1e3:.2f} ms a task")


if __name__ == "__main__":
    main()
