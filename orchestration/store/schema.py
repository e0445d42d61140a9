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

# Version 1.0 did not write these. Its parts read as if they were null, or had the value in `WAS`.
ADDED = {
    "algorithm_content": pa.string(),
    "processor": pa.string(),
    "environment_unkeyed": pa.string(),
    "algorithm_unkeyed": pa.string(),
    "f_unit": pa.string(),
    "trace_ends": pa.list_(pa.float64()),
    "diversity_trace": pa.list_(pa.float64()),
    # Nor did 1.1 write these.
    "algorithm_moved": pa.string(),
    "problem_name": pa.string(),
    "missed_changes": pa.float64(),
    "loads": pa.list_(pa.float64()),
}
WAS = {"f_unit": "iterations", "problem_name": "tour"}

OPTIONAL = {*ADDED, "demands", "costs"}  # the columns that an earlier release's parts lack

RUNS = pa.schema([*_REPLICATE, *_MEASURES, *ADDED.items()])

_OF_A_FAILURE = "error", "algorithm_content", *WAS
FAILURES = pa.schema([*_REPLICATE, *((name, pa.string()) for name in _OF_A_FAILURE)])

# The digest of each period's state, for the sequence of states that `problem` names.
STATES = pa.schema(
    [("key", pa.string()), ("problem", pa.string()), ("states", pa.list_(pa.string()))]
)

# A state's optimum, after the `allowed` seconds. One that its environment told has no tour.
OPTIMA = pa.schema(
    [
        ("key", pa.string()),
        ("state", pa.string()),
        *((name, pa.float64()) for name in ("allowed", "upper", "lower", "seconds")),
        ("tour", pa.list_(pa.int32())),
    ]
)

# A run's best tour of each state, one after another. `replaced`: its cities are only slots.
# Only a run with vehicles has `demands`, one for each step. `costs` has each state's total.
TOURS = pa.schema(
    [
        ("key", pa.string()),
        ("seed", pa.int64()),
        ("states", pa.list_(pa.int32())),
        ("cities", pa.list_(pa.int32())),
        ("legs", pa.list_(pa.float64())),
        ("replaced", pa.bool_()),
        ("demands", pa.list_(pa.float64())),
        ("costs", pa.list_(pa.float64())),
    ]
)

# One series of a `run`. If its algorithm lacks it, `iterations` is 0. The `offline_performance` is
# that of the run which was recorded, and null if recording led it another way.
SERIES = pa.schema(
    [
        *((name, pa.string()) for name in ("key", "run", "name")),
        ("iterations", pa.int64()),
        ("offline_performance", pa.float64()),
        *((name, pa.list_(pa.float64())) for name in ("values", "ends")),
    ]
)

POSITIONS = pa.schema([("x", pa.float64()), ("y", pa.float64())])
