"""The runs in IOHprofiler's format. A cell is a function, and each period a run of its own."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from antjam.core.run import Period, Run
from antjam.orchestration.analysis.analyse import Analysis
from antjam.orchestration.report.names import Names
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import lengths, setting

_FORMAT = "0.3.15"  # of IOHexperimenter, whose files these follow
_HEADER = "evaluations raw_y\n"
_MOST_INSTANCES = 2**16  # that iohinspector can number


def ioh_files(analysis: Analysis) -> Iterator[tuple[str, str]]:
    """Yield the path and text of each. `instance` is the period, and `evaluations` the budget."""
    assert analysis.stored
    names = Names([])
    for part in analysis.parts:
        means = part.means.assign(length=lengths(part.means))
        for setup in records(means[means.runs > 0]):
            runs = analysis.stored.each(analysis.runs[analysis.runs.setup == setup.setup])
            texts, entries = [], []
            for _, run in sorted(runs, key=lambda found: found[0].seed):
                for number, period in enumerate(run.periods):
                    points = _points(period, run)
                    texts.append(_HEADER + "".join(f"{x} {y!r}\n" for x, y in points.items()))
                    entries.append(_entry(number, points))
            stem = names.new(f"f{setup.cell + 1}", setup.algorithm)
            yield f"ioh/data_{stem}/IOHprofiler_DIM{setup.cities}.dat", "".join(texts)
            scenario = {"dimension": setup.cities, "runs": entries}
            scenario["path"] = f"data_{stem}/IOHprofiler_DIM{setup.cities}.dat"
            yield f"ioh/IOHprofiler_{stem}.json", json.dumps(_about(setup, scenario)) + "\n"


def _points(period: Period, run: Run) -> dict[int, float]:
    """The improvements, and the period's end. Readers find a run's start by a budget of 1."""
    ticks = 1000 if run.f_unit == "milliseconds" else 1
    spent = np.ceil(period.reached * ticks).clip(min=1).astype(int)
    improves = np.r_[True, np.diff(period.trace) < 0]
    points = dict(zip(spent[improves].tolist(), period.trace[improves].tolist(), strict=True))
    end = round(period.length * ticks)
    return {1: period.trace.item(0)} | points | {end: period.trace.item(-1)}


def _entry(number: int, points: dict[int, float]) -> dict[str, Any]:
    at = min(points, key=points.__getitem__)
    best = {"evals": at, "y": points[at], "x": []}
    return {"instance": number % _MOST_INSTANCES, "evals": max(points), "best": best}


def _about(setup: Any, scenario: dict[str, Any]) -> dict[str, Any]:
    """iohinspector evaluates `experiment_attributes` as Python, so no label goes there."""
    unit = "microseconds" if setup.f_unit == "milliseconds" else setup.f_unit
    return {
        "version": _FORMAT,
        "suite": f"antjam, in {unit}",
        "function_id": setup.cell + 1,
        "function_name": f"{setup.instance}, {setup.environment}, {setting(setup)}{setup.length}",
        "maximization": False,
        "algorithm": {"name": setup.algorithm, "info": setup.algorithm_params},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [scenario],
    }
