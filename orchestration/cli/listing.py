"""`antjam list`: every name and key that a user can type."""

import dataclasses
import inspect
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from operator import getitem
from typing import Any

from rich.console import Console

from antjam.core.algorithms import ALGORITHMS
from antjam.core.component import Component
from antjam.core.environments import ENVIRONMENTS
from antjam.core.instances import BUNDLED
from antjam.core.parameters import show
from antjam.orchestration.config import load_config
from antjam.orchestration.config.files import presets
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.config.publications import PUBLICATIONS
from antjam.orchestration.config.schema import keys
from antjam.orchestration.config.statistics import CORRECTIONS, TESTS

_COLUMN = 32
_PATTERNS = {"params": "params.OWNER.NAME", "variants": "variants.NAME"}
_CHOICES: dict[str, Iterable[str]] = {
    "statistics.test": TESTS,
    "statistics.correction": CORRECTIONS,
    "statistics.measure": [*MEASURES, "or the path of a Python file"],
    "report.published": [*PUBLICATIONS, "or the path of a CSV file"],
}


def show_choices(console: Console) -> None:
    sections = {
        "Experiments (experiment=NAME, or a YAML file)": presets().items(),
        "Instances (instances=NAME, or a file)": [(", ".join(BUNDLED), "")],
        "Environments (environments=NAME, or a Python file)": _components(ENVIRONMENTS),
        "Algorithms (algorithms=NAME, or a Python file)": _components(ALGORITHMS),
        "Keys and their defaults": _keys(),
    }
    width = max(console.width, 2 * _COLUMN)
    for title, rows in sections.items():
        console.out(title, style="bold")
        for name, meaning in rows:
            console.out(_entry(f"  {name}  ", meaning, width))
        console.out()


def _entry(name: str, meaning: str, width: int) -> str:
    """Set a meaning beside its name. A table would break long names, which users copy."""
    first, later = name.ljust(_COLUMN), " " * _COLUMN
    wrapper = textwrap.TextWrapper(width, first, later, break_long_words=False)
    return wrapper.fill(meaning) or name.rstrip()


def _components(registry: Mapping[str, type[Component]]) -> Iterator[tuple[str, str]]:
    explained = set()
    for name, cls in registry.items():
        yield name, " ".join((inspect.getdoc(cls) or "").partition("\n\n")[0].split())
        repeated = []
        for key, declared in cls.declared().items():
            default = "" if declared.default is dataclasses.MISSING else show(declared.default)
            if (key, declared.doc) in explained:
                repeated.append(f"{key}={default}")
            else:
                explained.add((key, declared.doc))
                yield f"  {key}={default}", declared.doc
        if repeated:
            yield "  as explained above:", " ".join(repeated)


def _keys() -> Iterator[tuple[str, str]]:
    defaults = load_config([]).as_dict()
    defaults["output"] = "results/<experiment>"
    for key, meaning in keys():
        value: Any = reduce(getitem, key.split("."), defaults)
        if isinstance(value, list) and len(value) == 1:
            (value,) = value
        yield _PATTERNS.get(key, f"{key}={show(value)}"), ", ".join(_CHOICES.get(key, [meaning]))
