"""The columns of a row that come from a run, an algorithm or an environment."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from antjam.core.errors import ProtocolError
from antjam.core.run import Run
from antjam.orchestration.config.measures import STORED
from antjam.orchestration.grid.keys import Keyed, content_of
from antjam.orchestration.provenance import processor

_AS_IN_THE_RUN = [*STORED, "trace", "diversity_trace", "seconds", "loads"]
# What `run_of` reads of a row.
RUN_COLUMNS = [
    *("trace", "trace_ends", "best_tour", "f", "f_unit", "iterations", "seconds"),
    *("robustness", "missed_changes"),
]


def described(kind: str, keyed: Keyed) -> dict[str, str]:
    return {
        f"{kind}_name": keyed.component.name,
        f"{kind}_params": json.dumps(keyed.component.parameters()),
        f"{kind}_revision": keyed.revision,
        f"{kind}_content": keyed.content,
    }


def results_of(run: Run, record: Sequence[str], *, diversity: bool) -> dict[str, Any]:
    """The row itself is the same whatever is recorded, as its key is."""
    row = {name: getattr(run, name) for name in _AS_IN_THE_RUN} | {
        "trace_ends": run.ends,
        "best_tour": np.asarray(run.best_tour, dtype=np.int32),
        "positions": None if run.positions is None else np.ravel(run.positions),
        "processor": processor(),
        "algorithm_moved": ",".join(run.moved),
    }
    if not diversity:
        row["diversity"] = row["diversity_trace"] = None
    if record:
        row["series"] = [
            {
                "name": name,
                "iterations": len(run.series.get(name, ())),
                "offline_performance": None if run.is_disturbed else run.offline_performance,
                "values": run.series.get(name),
                "ends": run.series_ends.get(name),
            }
            for name in record
        ]
    if run.tours:
        states, cities, legs, demands, costs = zip(*run.tours, strict=True)
        row["tours"] = {
            "states": np.array(states, np.int32),
            "cities": np.concatenate(cities).astype(np.int32),
            "legs": np.concatenate(legs),
            "demands": None if run.loads is None else np.concatenate(demands),
            "costs": np.array(costs),
            "replaced": run.positions is not None,
        }
    return row


def run_of(row: Mapping[str, Any], **further: Any) -> Run:
    """Make a run from its row again. Without a change it is one period, whatever its `f`."""
    return Run(
        **{name: row[name] for name in ("trace", "best_tour", "f_unit", "seconds")},
        ends=row["trace_ends"],
        f=row["iterations"] if row["robustness"] is None else row["f"],
        missed_changes=row["missed_changes"],
        **further,
    )


def outside_the_key(kind: str, keyed: Keyed) -> str | None:
    """List what a plug-in without a `content()` has read or started, a path to a line.

    With one, notice a program that was rebuilt while the grid ran, or a node that has another.
    """
    with suppress(OSError):  # the data may have come with the object, and not as a file
        if keyed.content and (now := content_of(keyed.component)) != keyed.content:
            raise ProtocolError(
                f'the content() of the {kind} is "{now}" here and now, but "{keyed.content}" in '
                "the key; did its data or program change, or does it differ on this node?"
            )
    paths = "\n".join(keyed.plugin.unkeyed if keyed.plugin and not keyed.content else ())
    return paths.encode(errors="backslashreplace").decode() or None
