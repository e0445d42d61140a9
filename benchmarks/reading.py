"""A list of 4 million edges, read by antjam and by pyarrow alone: python -m benchmarks.reading"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv, parquet

from antjam.core import load_instance
from benchmarks.harness import show, spread


def edges(cities: int, named: bool) -> pa.Table:
    start, end = np.divmod(np.arange(cities**2), cities)
    minutes = np.random.default_rng(0).integers(10, 10_000, cities**2) / 10 * (start != end)
    names = pa.array([f"Stop {city}" for city in range(cities)] if named else np.arange(cities))
    return pa.table({"from": names.take(start), "to": names.take(end), "minutes": minutes})


def seconds(read: Callable[[], object]) -> float:
    started = time.perf_counter()
    read()
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cities", type=int, default=2000)
    parser.add_argument("--repeats", type=int, default=9)
    arguments, rows = parser.parse_args(), []
    formats = {
        "csv": (csv.write_csv, csv.read_csv),
        "parquet": (parquet.write_table, parquet.read_table),
    }
    with tempfile.TemporaryDirectory() as folder:
        for ending, (write, read) in formats.items():
            for named in (False, True):
                write(edges(arguments.cities, named), path := Path(folder, f"edges.{ending}"))
                readers = partial(load_instance, path), partial(read, path)
                times = [list(map(seconds, readers)) for _ in range(arguments.repeats + 1)]
                ours, theirs = np.transpose(times[1:])
                cells = spread(ours, 2), spread(theirs, 2), spread(ours / theirs)
                rows.append([ending, "names" if named else "ids", *cells])
    show("Wall seconds", ["File", "Cities by", "antjam", "pyarrow", "Ratio"], rows)


if __name__ == "__main__":
    main()
