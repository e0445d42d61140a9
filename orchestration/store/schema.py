"""The columns of the store. Readers ignore a new column; any other change needs a new `FORMAT`."""

import pyarrow as pa

FORMAT = 1
FORMAT_TAG = b"antjam.format"

_REPLICATE = [
    ("key", pa.string()),
    ("setup", pa.string()),
    ("instance", pa.string()),
    ("instance_digest", pa.string()),
    ("cities", pa.int64()),
    ("environment", pa.string()),
    ("environment_name", pa.string()),
    ("environment_params", pa.string()),
    ("environment_revision", pa.string()),
    ("environment_content", pa.string()),
    ("environment_seed", pa.string()),
    ("f", pa.int64()),
    ("m", pa.float64()),
    ("iterations", pa.int64()),
    ("algorithm", pa.string()),
    ("algorithm_name", pa.string()),
    ("algorithm_params", pa.string()),
    ("algorithm_revision", pa.string()),
    ("seed", pa.int64()),
]

_MEASURES = [
    ("offline_performance", pa.float64()),
    ("best_before_change", pa.float64()),
    ("robustness", pa.float64()),
    ("diversity", pa.float64()),
    ("trace", pa.list_(pa.float64())),
    ("best_tour", pa.list_(pa.int32())),
    ("positions", pa.list_(pa.float64())),
    ("seconds", pa.float64()),
]

# Version 1.0 did not write these. Its parts read as if they were null.
ADDED = ("algorithm_content", "processor", "environment_unkeyed", "algorithm_unkeyed")

RUNS = pa.schema([*_REPLICATE, *_MEASURES, *((name, pa.string()) for name in ADDED)])

FAILURES = pa.schema([*_REPLICATE, ("error", pa.string()), ("algorithm_content", pa.string())])

# A run's best tour of each state, one after another. `replaced`: its cities are only slots.
TOURS = pa.schema(
    [
        ("key", pa.string()),
        ("seed", pa.int64()),
        ("states", pa.list_(pa.int32())),
        ("cities", pa.list_(pa.int32())),
        ("legs", pa.list_(pa.float64())),
        ("replaced", pa.bool_()),
    ]
)

POSITIONS = pa.schema([("x", pa.float64()), ("y", pa.float64())])
