"""`antjam list`: every name and key that a user can type."""

import dataclasses
import inspect
from collections.abc import Iterable, Iterator, Mapping

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from antjam.core.algorithms import ALGORITHMS
from antjam.core.component import Component
from antjam.core.environments import ENVIRONMENTS
from antjam.core.instances import BUNDLED
from antjam.core.parameters import show
from antjam.orchestration.analysis.measures import MEASURES
from antjam.orchestration.analysis.published import PUBLICATIONS
from antjam.orchestration.analysis.settings import CORRECTIONS
from antjam.orchestration.analysis.significance import TESTS
from antjam.orchestration.config import load_config
from antjam.orchestration.config.files import presets
from antjam.orchestration.config.schema import keys

_CHOICES: dict[str, Iterable[str]] = {
    "statistics.test": TESTS,
    "statistics.correction": CORRECTIONS,
    "statistics.measure": MEASURES,
    "report.published": PUBLICATIONS,
}


def show_choices(console: Console) -> None:
    sections = {
        "Experiments (experiment=NAME, or a YAML file)": presets().items(),
        "Instances (instances=NAME, or a file)": [(", ".join(BUNDLED), "")],
        "Environments (environments=NAME, or a Python file)": _components(ENVIRONMENTS),
        "Algorithms (algorithms=NAME, or a Python file)": _components(ALGORITHMS),
        "Keys and their defaults": _keys(),
    }
    for title, rows in sections.items():
        table = Table.grid(padding=(0, 2))
        table.add_column(overflow="fold")
        table.add_column(overflow="fold")
        for name, meaning in rows:
            table.add_row(Text(name), Text(meaning))
        console.print(Text(title, "bold"), Padding(table, (0, 0, 1, 2), expand=False))


def _components(registry: Mapping[str, type[Component]]) -> Iterator[tuple[str, str]]:
    for name, cls in registry.items():
        yield name, " ".join((inspect.getdoc(cls) or "").partition("\n\n")[0].split())
        for key, declared in cls.declared().items():
            default = "" if declared.default is dataclasses.MISSING else show(declared.default)
            yield f"  {key}={default}", declared.doc


def _keys() -> Iterator[tuple[str, str]]:
    defaults = load_config([]).as_dict() | {"output": "results/<experiment>"}
    for key, meaning in keys():
        group, _, name = key.rpartition(".")
        value = (defaults[group] if group else defaults)[name]
        if isinstance(value, list) and len(value) == 1:
            (value,) = value
        if key == "params":
            yield "params.OWNER.NAME", meaning
        else:
            yield f"{key}={show(value)}", ", ".join(_CHOICES.get(key, [meaning]))
