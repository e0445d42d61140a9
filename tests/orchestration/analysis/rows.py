"""Made-up rows of a store, so that reports are tested without running a colony."""

import hashlib
import json

import numpy as np
import pyarrow as pa

from antjam.orchestration.analysis.analyse import analyse
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.store.schema import FAILURES, RUNS


def digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def rows_of(algorithm, values, *, seeds=None, **changed):
    """A row for each value, which is its offline performance and the mean of its trace."""
    setup = {
        "instance": "town",
        "cities": 6,
        "environment": "cyclic_traffic",
        "environment_params": json.dumps({"levels": ["low", "high"]}),
        "environment_revision": "1",
        "environment_content": "",
        "environment_seed": "0",
        "f": 2,
        "f_unit": "iterations",
        "m": 0.5,
        "iterations": 4,
        "algorithm": algorithm,
        "algorithm_name": algorithm.partition("(")[0],
        "algorithm_params": "{}",
        "algorithm_revision": "1",
        "diversity": None,
    } | changed
    setup.setdefault("instance_digest", digest(setup["instance"]))
    setup.setdefault("environment_name", setup["environment"].partition("(")[0])
    setup["setup"] = digest(sorted(setup.items(), key=str))
    return [
        {
            "key": digest(setup["setup"], seed),
            "seed": seed,
            "offline_performance": value,
            "best_before_change": value - 1,
            "robustness": 1 / (1 + value),
            "trace": value + np.resize([1.0, -1.0], setup["iterations"]),
            "best_tour": np.roll(np.arange(setup["cities"], dtype=np.int32), seed),
            "positions": None,
            "seconds": 0.5,
        }
        | setup
        for seed, value in zip(seeds or range(len(values)), map(float, values), strict=True)
    ]


def failures_of(algorithm, seeds, error="ValueError: no", **changed):
    return [row | {"error": error} for row in rows_of(algorithm, seeds, seeds=seeds, **changed)]


def analysed(rows, failures=(), *, order=(), names=(), **statistics):
    frames = [
        pa.Table.from_pylist(list(own), schema=schema).to_pandas()
        for own, schema in [(rows, RUNS), (failures, FAILURES)]
    ]
    return analyse(frames[0], *frames, StatisticsSettings(**statistics), order=order, names=names)
