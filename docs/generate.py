"""Write the reference pages that come from the code. `make reference` runs it."""

import argparse
import inspect
import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

from antjam.core.algorithms import ALGORITHMS
from antjam.core.environments import ENVIRONMENTS
from antjam.orchestration.cli import listing
from antjam.orchestration.cli.arguments import COMMANDS, parser_of

FOLDER = Path(__file__).parent / "reference"
PACKAGES = ["orchestration", "core", "core.algorithms", "core.environments", "core.colony"]
_NOTE = "<!-- docs/generate.py writes this page from the code. Run `make reference`. -->"


def commands() -> Iterator[str]:
    yield "# Commands"
    yield "`antjam COMMAND --help` prints the same. An override is a word of the form `key=value`."
    for command in COMMANDS:
        parser = parser_of(command)
        usage = (parser.usage or "") % {"prog": parser.prog}
        yield f"## `antjam {command}`"
        parts = (text.rstrip() for text in (usage, parser.description, parser.epilog) if text)
        yield "```text\n" + "\n\n".join(parts) + "\n```"
        rows = [
            (", ".join(action.option_strings) or str(action.metavar), action.help or "")
            for action in parser._actions
            if action.help != argparse.SUPPRESS and action.dest != "help"
        ]
        if rows:
            yield _table("Argument", rows)


def keys() -> Iterator[str]:
    yield "# Keys, presets, instances and measures"
    yield "`antjam list keys` prints the first table, `antjam list presets` the second, and so on."
    for kind in ("keys", "presets", "instances", "measures"):
        title, rows, more = listing.KINDS[kind]
        yield from (f"## {title}", _escaped(more), _table("Name", rows()))


def parameters() -> Iterator[str]:
    yield "# Parameters"
    yield "Set one with `params.OWNER.NAME=VALUE`, as in `params.saco.rho=0.8`."
    for title, registry in (("Algorithms", ALGORITHMS), ("Environments", ENVIRONMENTS)):
        yield f"## {title}"
        for name, cls in registry.items():
            yield from (f"### `{name}`", _escaped(inspect.getdoc(cls) or ""))
            if cls.declared():
                yield _table("Parameter and default", listing.parameters(cls))


def python() -> Iterator[str]:
    yield "# The Python API"
    yield "These names keep working in every later release. All others may change."
    promised = (Path(__file__).parents[1] / "tests/surface.txt").read_text()
    for package in PACKAGES:
        module = import_module(f"antjam.{package}")
        yield f"## `{module.__name__}`"
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"### `{name}`"
            if thing in (*ALGORITHMS.values(), *ENVIRONMENTS.values()):
                yield f"{listing.summary(thing)} [Its parameters](parameters.md#{thing.name})."
                continue
            if (callable(thing) and not inspect.isclass(thing)) or f"\n{name}(" in promised:
                yield f"`{name}{_signature(thing)}`"
            if not isinstance(thing, dict) and thing.__module__.startswith("antjam"):
                yield _escaped(inspect.getdoc(thing) or "")
            own = dict.fromkeys(re.findall(rf"^{name}\.(\w+)", promised, re.MULTILINE))
            members = dict(_member(thing, member) for member in own)
            if told := [row for row in members.items() if row[1]]:
                yield _table("Member", told)
            if others := [f"`{member}`" for member, meaning in members.items() if not meaning]:
                yield f"It {'also ' * bool(told)}has {', '.join(others)}."


def _member(kind: type, name: str) -> tuple[str, str]:
    member = getattr(kind, name, None)
    if inspect.isroutine(member) and callable(member):
        name += _signature(member)
    is_documented = inspect.isroutine(member) or isinstance(member, property)
    return name, " ".join((inspect.getdoc(member) or "").split()) if is_documented else ""


def _signature(function: object) -> str:
    given = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    plain = [one.replace(annotation=one.empty) for one in given if one.name != "self"]
    return str(inspect.Signature(plain))


def _table(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    lines = (f"| `{name}` | {_escaped(text).replace('|', '&#124;')} |" for name, text in rows)
    return "\n".join([f"| {heading} | Meaning |", "|---|---|", *lines])


def _escaped(text: str) -> str:
    """Outside of code, * and < are meant as they stand."""
    parts = text.split("`")
    parts[::2] = (re.sub(r"([*<])", r"\\\1", part) for part in parts[::2])
    return "`".join(parts)


def pages() -> dict[Path, str]:
    return {
        FOLDER / f"{page.__name__}.md": "\n\n".join([*page(), _NOTE]) + "\n"
        for page in (commands, keys, parameters, python)
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
