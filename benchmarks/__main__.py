"""Measure antjam's speed. Each figure is a median, with the range of the repeats in brackets."""

import argparse
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

from benchmarks.adaptive import adaptive
from benchmarks.budgets import clock, optima
from benchmarks.cells import cells
from benchmarks.commands import compilation, first_run, grid, startup
from benchmarks.comparisons import acodtsp, focusedaco, textbook
from benchmarks.harness import Settings
from benchmarks.large import large
from benchmarks.memetic import gaeax, linkern, one_way, parts
from benchmarks.planner import planner
from benchmarks.timed import adamo, beijing, timed_large
from benchmarks.vehicles import acodbgp, many_customers, pyvrp

PARTS = {
    part.__name__: part
    for part in (
        textbook,
        focusedaco,
        acodtsp,
        linkern,
        gaeax,
        one_way,
        parts,
        adaptive,
        large,
        acodbgp,
        many_customers,
        pyvrp,
        adamo,
        beijing,
        timed_large,
        planner,
        clock,
        optima,
        startup,
        compilation,
        first_run,
        grid,
        cells,
    )
}
PEERS = ("focusedaco", "acodtsp", "linkern", "gaeax", "acodbgp")
NEEDS = {peer: [peer] for peer in (*PEERS, "adamo", "beijing")}
NEEDS |= {"cells": ["release"], "acodbgp": ["acodbgp", "cvrplib"], "pyvrp": ["cvrplib"]}


def main(argv: list[str] | None = None) -> None:
    parser = _parser()
    options = vars(parser.parse_intermixed_args(argv))
    possible = [name for name in PARTS if all(map(options.get, NEEDS.get(name, ())))]
    chosen = options.pop("parts") or possible
    for name in chosen:
        if name not in possible:
            need = " and --".join(NEEDS.get(name, ()))
            parser.error(f"{name} needs --{need}" if need else f'unknown part "{name}"')
    libraries = ", ".join(f"{name} {version(name)}" for name in ("antjam", "numba", "numpy"))
    print(f"{libraries}, Python {platform.python_version()}, {platform.machine()}")
    print(f"{options['iterations']:,} iterations a run; median (range) of the repeats\n")
    with tempfile.TemporaryDirectory() as scratch:
        for name in dict.fromkeys(chosen):
            PARTS[name](Settings(Path(scratch), **options))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:16}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="default: all that can run")
    add(
        "--repeats",
        type=_positive,
        default=11,
        help="default: 11; at most 3 for the long parts",
    )
    add("--iterations", type=_positive, default=1000, help="of each run; default: 1000")
    add(
        "--tsplib",
        type=_existing,
        metavar="FOLDER",
        help="with TSPLIB's files; for the ants' speed, uniform cities can stand in",
    )
    add(
        "--cvrplib",
        type=_existing,
        metavar="FOLDER",
        help="with CVRPLIB's F and X files; the part pyvrp needs PyVRP installed",
    )
    add("--adamo", type=_existing, metavar="FOLDER", help="with their arrays as .npz, and best.csv")
    add("--beijing", type=_existing, metavar="FILE", help="m1/data.csv of DRLSolver4DTSP")
    for peer in PEERS:
        add(f"--{peer}", type=_existing, metavar="BINARY", help="your build of that program")
    add(
        "--release",
        type=_existing,
        metavar="COMMAND",
        help="the antjam of another release, in a virtual environment, to take turns with",
    )
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number above 0')
    return int(text)


def _existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f'"{text}" does not exist')
    return Path(text).absolute()


if __name__ == "__main__":
    main()
