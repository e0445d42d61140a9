"""What a grid is made of, for the provenance and against what the store already holds."""

import json
import os
from collections.abc import Iterator
from typing import Any

from antjam.core.environments.replay import Replay
from antjam.core.measures import Measure
from antjam.core.ownership import later_defaults
from antjam.core.parameters import show
from antjam.orchestration.config.measures import OwnMeasure
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.grid.labels import KINDS, LABELS
from antjam.orchestration.grid.replicate import Setup
from antjam.orchestration.store import Store
from antjam.orchestration.store.places import Places
from antjam.orchestration.store.store import source_path


def inputs_of(grid: Grid) -> dict[str, Any]:
    """Return what `analysis.history` needs to tell the newest label and the newest version."""
    uses = {(kind, id(getattr(setup, kind))): setup for setup in grid.setups for kind in KINDS}
    distinct = {json.dumps(_use(setup, kind)) for (kind, _), setup in uses.items()}
    return {
        "files": grid.files,
        "readings": grid.readings,
        "labels": sorted({setup.columns[axis] for setup in grid.setups for axis in LABELS}),
        "titles": grid.titles,
        "uses": [json.loads(use) for use in sorted(distinct)],
        "measure_source": source_of(grid.config.statistics.chosen),
    }


def source_of(measure: Measure) -> str | None:
    """Say where in the output the file of a user's measure is kept."""
    if not isinstance(measure, OwnMeasure):
        return None
    return source_path(measure.plugin.digest, measure.plugin.sources[0].file)


def keep_inputs(grid: Grid, store: Store) -> None:
    """Store what gives the rows their meaning: the plug-ins' sources, and the cities' names."""
    for plugin in {plugin for setup in grid.setups for plugin in setup.plugins}:
        store.add_source(plugin.digest, plugin.files)
    routed = (setup for setup in grid.setups if setup.tours)
    setups = {(s.columns["instance_digest"], s.columns["environment_content"]): s for s in routed}
    for key, setup in setups.items():
        environment = setup.environment
        periods = list(environment.periods) if isinstance(environment, Replay) else []
        positions = environment.instance.positions
        points = None if positions is None else positions.tolist()
        store.add_places(*key, Places(list(environment.instance.names), periods, points))


def changed_defaults(grid: Grid, store: Store) -> Iterator[str]:
    """Name a plug-in's default that comes from outside its code, and has changed since."""
    ours = {setup.id: setup for setup in grid.setups if setup.plugins}
    columns = ["setup", *(f"{kind}_params" for kind in KINDS)]
    stored = store.distinct(columns).to_numpy(object) if ours else ()
    notes = set()
    for setup, *params in (row for row in stored if row[0] in ours):
        for kind, text in zip(KINDS, params, strict=True):
            if plugin := ours[setup].plugin_of(kind):
                then, now = json.loads(text), json.loads(ours[setup].columns[f"{kind}_params"])
                notes |= {
                    f"{plugin.path}: the default of {name} is {show(now[name])} now, but the "
                    f"stored runs that count for it had {show(then[name])}. It comes from outside "
                    "the plug-in's code; return it from content(), so that it enters the key"
                    for name in then.keys() & getattr(ours[setup], kind)._identifying(now).keys()
                    if then[name] != now[name]
                }
                notes |= {
                    f"{plugin.path} sets {name} to {show(now[name])}, which is a parameter of "
                    "antjam's that its stored runs did not have. If the name is your own, "
                    "annotate it or rename it; if not, write `revision = 2` in the class"
                    for name, default in later_defaults(type(getattr(ours[setup], kind))).items()
                    if name not in then and now[name] != default
                }
    yield from sorted(notes)


def _use(setup: Setup, kind: str) -> dict[str, Any]:
    name, revision, content = (
        setup.columns[f"{kind}_{c}"] for c in ("name", "revision", "content")
    )
    use = {"name": name, "revision": revision, "places": [name]}
    if plugin := setup.plugin_of(kind):
        main = plugin.sources[0]
        use["places"] = [os.path.normpath(plugin.path), os.path.normpath(main.origin)]
        use["source"] = source_path(plugin.digest, main.file)
    elif content:
        use["places"] = [", ".join(map(os.path.normpath, getattr(setup.environment, "files", ())))]
    # A content may depend on the parameters, and is then no new version.
    use["content"], use["variant"] = content, getattr(setup, kind).label if content else ""
    return use
