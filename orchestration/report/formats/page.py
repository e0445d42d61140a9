"""report.html: one file with its styles and pictures inside, and no script."""

import base64
import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

import jinja2

from antjam.core.problems.problem import routes_of
from antjam.orchestration.analysis.analyse import Analysis
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.report.palette import Look
from antjam.orchestration.report.routes import StateTour
from antjam.orchestration.report.tables import Chapter
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.wording import (
    amount,
    describe_versions,
    magnitude,
    method,
    setting,
    writer_for,
)
from antjam.orchestration.terminal import count, printable

_FAILURES_SHOWN = 20
_INVOCATIONS_SHOWN = 20
_SEQUENCES_SHOWN, _STATES_SHOWN, _CITIES_SHOWN, _VEHICLES_SHOWN = 8, 48, 60, 50

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
TEMPLATES.filters["counted"] = count
TEMPLATES.filters["base64"] = lambda data: base64.b64encode(data).decode()


class Picture(NamedTuple):
    environment: str
    path: str  # without its ending
    caption: str
    png: bytes


def as_page(
    analysis: Analysis,
    chapters: Sequence[Chapter],
    pictures: Sequence[Picture],
    looks: Mapping[str, Look],
    provenance: Sequence[Mapping[str, Any]],
    winners: Sequence[list[StateTour]],
    cautions: Sequence[str],
) -> str:
    latest = provenance[-1] if provenance else {}
    config = latest.get("config", {})
    return TEMPLATES.get_template("report.html").render(
        analysis=analysis,
        title=_title(config),
        cells=sum(len(part.cells) for part in analysis.parts),
        units=" or ".join(analysis.summary.f_unit.unique()) or "iterations",
        method=method(analysis.settings),
        other_measures=[name for name in MEASURES if name != analysis.measure.name],
        colours=[looks[name].colour for name in analysis.algorithms],
        chapters=chapters,
        pictures=pictures,
        failures=_failures(analysis),
        parameters=_parameters(analysis),
        cautions=map(printable, cautions),
        readings=_readings(analysis, provenance),
        routes=dict(map(_routes, winners[:_SEQUENCES_SHOWN])),
        versions=list(map(printable, describe_versions(analysis.versions))),
        config=dict(_flat(config)),
        files=latest.get("files", {}),
        software={**latest.get("versions", {}), **latest.get("hardware", {})},
        invocations=provenance[-_INVOCATIONS_SHOWN:],
    )


def _title(config: Mapping[str, Any]) -> str:
    """Name the page after its folder, since a grid of one's own is also `experiment=paper`."""
    folder = PurePath(config.get("output", "").partition("?")[0]).name
    return printable(folder) or config.get("experiment") or "report"


def _readings(analysis: Analysis, provenance: Sequence[Mapping[str, Any]]) -> list[str]:
    """Say how each file was understood when it was last read."""
    known = {key: text for record in provenance for key, text in record.get("readings", {}).items()}
    columns = ["instance_digest", "environment_content"]
    keys = (key for part in analysis.parts for key in part.means[columns].to_numpy().flat)
    return [printable(known[key]) for key in dict.fromkeys(keys) if key in known]


def _routes(winners: list[StateTour]) -> tuple[str, list[tuple[str, list[str]]]]:
    setup, write = winners[0].setup, writer_for([tour.route.cost for tour in winners])
    lines = []
    for tour in winners[:_STATES_SHOWN]:
        about, loads = f"{write(tour.route.cost)} by {tour.setup.algorithm}", tour.route.loads
        name_of = dict(zip(tour.route.cities.tolist(), tour.names, strict=True))
        ways = [_way([name_of[city] for city in route]) for route in routes_of(tour.route.cities)]
        if loads is None:
            texts = [f"{about}: {ways[0]}"]
        else:
            texts = [f"{about}, with {count(len(loads), 'vehicle')}"]
            for number, (load, way) in enumerate(zip(loads, ways, strict=True), 1):
                texts.append(f"Vehicle {number}, load {amount(load)}: {way}")
            texts[_VEHICLES_SHOWN + 1 :] = ["…"] * (len(loads) > _VEHICLES_SHOWN)
        lines.append((printable(tour.title), list(map(printable, texts))))
    at_m = f", m = {magnitude(setup.m)}" if magnitude(setup.m) else ""
    return f"{setup.instance}, {setup.environment}{at_m}", lines


def _way(names: list[str]) -> str:
    return " → ".join(names if len(names) <= _CITIES_SHOWN + 1 else [*names[:_CITIES_SHOWN], "…"])


def _failures(analysis: Analysis) -> list[tuple[str, str]]:
    """Where runs failed, with the first line of the first error in each set-up."""
    failures = analysis.failures
    failed = failures.setup.value_counts()
    return [
        (
            f"{count(failed[row.setup], 'run')} of {row.algorithm} on {row.instance}, "
            f"{row.environment}, {setting(row)}",
            printable(row.error.partition("\n")[0]),
        )
        for row in records(failures.drop_duplicates("setup").head(_FAILURES_SHOWN))
    ]


def _parameters(analysis: Analysis) -> dict[str, str]:
    """Every value that the runs had, since the config holds only those that were changed."""
    return {
        label: ", ".join(f"{name}={value}" for name, value in _flat(json.loads(values)))
        for kind in ("algorithm", "environment")
        for part in analysis.parts
        for label, values in part.means[[kind, f"{kind}_params"]].drop_duplicates().to_numpy()
    }


def _flat(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", _as_typed(value)


def _as_typed(value: object) -> str:
    """Write a value as one would on the command line."""
    if isinstance(value, list):
        return f"[{', '.join(map(_as_typed, value))}]"
    return printable(value) if isinstance(value, str) else json.dumps(value)
