"""`antjam list`: every name and key that a user can type."""

import dataclasses
import inspect
import textwrap
from collections.abc import Callable, Iterable
from functools import reduce
from operator import getitem
from typing import Any

from rich.console import Console

from antjam.core.algorithms import ALGORITHMS
from antjam.core.component import Component
from antjam.core.environments import ENVIRONMENTS
from antjam.core.errors import unknown
from antjam.core.instances.load import BUNDLED, load_instance, proven_optimum
from antjam.core.parameters import show
from antjam.orchestration.config import load_config
from antjam.orchestration.config.files import preset_axis, presets
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.config.publications import PUBLICATIONS
from antjam.orchestration.config.schema import keys
from antjam.orchestration.config.statistics import CORRECTIONS, TESTS

_COLUMN = 28
_MORE = """\
Each of the first four also takes the path of a file of yours. For more, type:
  antjam list presets     or instances, environments, algorithms, measures, keys
  antjam list miaco       the parameters of an algorithm or an environment"""
_PATTERNS = {"params": "params.OWNER.NAME", "variants": "variants.NAME"}
_CHOICES: dict[str, Iterable[str]] = {
    "statistics.test": TESTS,
    "statistics.correction": CORRECTIONS,
    "statistics.measure": [*MEASURES, "or the path of a Python file"],
    "report.published": [*PUBLICATIONS, "or the path of a CSV file"],
}


Rows = Iterable[tuple[str, str]]


def show_choices(what: str | None, console: Console) -> None:
    title, rows, more = _listed(what)
    console.out(title, style="bold")
    for name, meaning in rows:
        console.out(_entry(f"  {name}  ", meaning, max(console.width, 2 * _COLUMN)))
    console.out(f"\n{more}")


def _listed(what: str | None) -> tuple[str, Rows, str]:
    """Return a title, names with their meanings, and what to type next."""
    components: dict[str, type[Component]] = {**ALGORITHMS, **ENVIRONMENTS}
    if what is None:
        return "What you can choose from", _overview(), _MORE
    if cls := components.get(what):
        example = f"Set one with params.{what}.NAME=VALUE. A list, as [1,2], runs each value."
        return f"{what}: {summary(cls)}", parameters(cls), example
    if what in presets():
        grid = [(name, show(value)) for name, value in _grid_of(what)]
        return f"{what}: {presets()[what]}", grid, f"Run it with: antjam experiment={what}"
    kind = {"experiments": "presets", "parameters": "algorithms"}.get(what, what)
    if kind not in KINDS:
        raise unknown("thing to list:", what, [*KINDS, *components])
    title, rows, more = KINDS[kind]
    return title, rows(), more


def _grid_of(preset: str) -> Iterable[tuple[str, object]]:
    for axis in ("instances", "environments", "algorithms", "f", "f_unit", "m", "seeds"):
        values = preset_axis(preset, axis)
        yield axis, values[0] if len(values) == 1 else list(values)


def _overview() -> Rows:
    few = [name for name in presets() if not name[-1].isdigit() or name == "table1"]
    yield "experiment=", f"{', '.join(few)}, and {len(presets()) - len(few)} published tables"
    yield "instances=", ", ".join(BUNDLED)
    yield "environments=", ", ".join(ENVIRONMENTS)
    yield "algorithms=", ", ".join(ALGORITHMS)
    yield from (row for row in settings() if row[0].partition("=")[0] in ("f", "m", "seeds"))


def _entry(name: str, meaning: str, width: int) -> str:
    """Set a meaning beside its name. A table would break long names, which users copy."""
    first, later = name.ljust(_COLUMN), " " * _COLUMN
    wrapper = textwrap.TextWrapper(width, first, later, break_long_words=False)
    return wrapper.fill(meaning) or name.rstrip()


def summary(kind: type) -> str:
    """The first paragraph of its docstring."""
    return " ".join((inspect.getdoc(kind) or "").partition("\n\n")[0].split())


def parameters(cls: type[Component]) -> Rows:
    for key, declared in cls.declared().items():
        default = "" if declared.default is dataclasses.MISSING else show(declared.default)
        choices = f" ({', '.join(declared.choices)})" if declared.choices else ""
        yield f"{key}={default}", declared.doc + choices


def _instances() -> Rows:
    for name in BUNDLED:
        instance = load_instance(name)
        shortest = proven_optimum(instance)
        yield name, f"{instance.size:,} cities; the shortest tour is {shortest:,.0f}"


def settings() -> Rows:
    defaults = load_config([]).as_dict()
    defaults["output"] = "results/<experiment>"
    for key, meaning in keys():
        value: Any = reduce(getitem, key.split("."), defaults)
        if isinstance(value, list) and len(value) == 1:
            (value,) = value
        yield _PATTERNS.get(key, f"{key}={show(value)}"), ", ".join(_CHOICES.get(key, [meaning]))


KINDS: dict[str, tuple[str, Callable[[], Rows], str]] = {
    "presets": (
        "Presets: whole experiments",
        lambda: presets().items(),
        "Run one with experiment=NAME, or your own with experiment=FILE.yaml.",
    ),
    "instances": (
        "Instances: sets of cities, from TSPLIB",
        _instances,
        "Choose with instances=NAME, or give a file of places or costs.",
    ),
    "environments": (
        "Environments: the ways in which an instance changes",
        lambda: ((name, summary(cls)) for name, cls in ENVIRONMENTS.items()),
        "Choose with environments=NAME, or a Python file. `antjam list NAME` has its parameters.",
    ),
    "algorithms": (
        "Algorithms",
        lambda: ((name, summary(cls)) for name, cls in ALGORITHMS.items()),
        "Choose with algorithms=NAME, or a Python file. `antjam list NAME` has its parameters.",
    ),
    "measures": (
        "Measures: the numbers by which algorithms are compared",
        lambda: ((name, summary(type(one))) for name, one in MEASURES.items()),
        "Choose with statistics.measure=NAME, or a Python file.",
    ),
    "keys": (
        "Keys and their defaults",
        settings,
        "Set one with key=value. A list in quotes, as 'f=[20,100]', runs each value.",
    ),
}
