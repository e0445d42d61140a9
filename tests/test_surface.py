"""What users may rely on. Add lines to surface.txt for new things; never change or remove one.

`python -m tests.test_surface` prints the current lines.
"""

import inspect
import io
import re
from contextlib import redirect_stdout, suppress
from importlib import import_module
from importlib.resources import files
from pathlib import Path

from antjam.core.algorithms import ALGORITHMS
from antjam.core.environments import ENVIRONMENTS
from antjam.core.parameters import show
from antjam.orchestration.cli import arguments
from antjam.orchestration.config import load_config
from antjam.orchestration.config.files import presets
from antjam.orchestration.config.schema import plain
from antjam.orchestration.route.settings import Settings
from antjam.orchestration.store.schema import RUNS

PACKAGES = ["core", "core.algorithms", "core.environments", "core.colony", "orchestration"]
MEMBERS = {
    "Instance": "name names reading size symmetric positions demands capacity best_known "
    "distances tour_length from_coordinates from_costs",
    "Run": "trace best_tour seconds "
    "offline_performance best_before_change robustness diversity diversity_trace ends tours loads "
    "f f_unit series series_ends missed_changes optima periods plot",
    "Measure": "of higher_is_better needs_series needs_optima",
    "Algorithm": "name revision problems label parameters validate content "
    "start change search population evaluations_used observe offer budget_left",
    "Environment": "instance m seed uses_m uses_seed costs content known_optimum",
    "Landscape": "demands capacity matrix tour_cost neighbours prepared",
    "Planner": "best update improve offer",
    "Route": "names tour legs cost loads by_vehicle arrive leave is_open plot",
    "Timetable": "load without",
    "Experiment": "summary tests failures output figures figure",
}


def call(function):
    signature = inspect.signature(getattr(function, "py_func", function))
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(inspect.Signature(bare))


def python_lines():
    for package in PACKAGES:
        module = import_module(f"antjam.{package}")
        for name in module.__all__:
            thing = getattr(module, name)
            is_function = callable(thing) and not inspect.isclass(thing)
            yield f"{module.__name__}.{name}{call(thing) if is_function else ''}"
            if name in ("Planner", "Timetable"):
                yield f"{name}{call(thing)}"
            for member in MEMBERS.get(name, "").split():
                yield f"{name}.{member}{signature_of(thing, member)}"


def signature_of(kind, member):
    if member in getattr(kind, "__dataclass_fields__", ()):
        return ""
    value = getattr(kind, member)
    return call(value) if callable(value) else ""


def flag_lines():
    with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
        arguments.parse_arguments(["--help"])
    options = text.getvalue().partition("options:")[2].partition("examples:")[0]
    yield from (f"flag {flag}" for flag in re.findall(r"(?<= )--?[a-z][-a-z]*", options))


def config_lines(tree, prefix=""):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from config_lines(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}={show(value)}"


def surface():
    yield from python_lines()
    yield from (f"antjam {command}" for command in arguments.COMMANDS)
    yield from flag_lines()
    yield from (f"preset {name}" for name in presets())
    yield from config_lines(load_config([]).as_dict())
    yield from config_lines(plain(Settings()), "route ")
    for name, kind in (ENVIRONMENTS | ALGORITHMS).items():
        yield from (f"params.{name}.{k}={show(p.default)}" for k, p in kind.declared().items())
    yield from (f"column {field.name}: {field.type}" for field in RUNS)


def extends(line, earlier):
    """Whether a function has only gained defaults, and arguments behind those that it had."""
    if not earlier.endswith(")"):
        return False
    kept = (re.escape(part) + "(=[^,]+)?" for part in earlier.removesuffix(")").split(", "))
    return bool(re.fullmatch(", ".join(kept) + r"(, \w+=[^,]+|, \*)*\)", line))


def test_the_public_surface_is_the_pinned_one():
    now = set(surface())
    pinned = set(Path(__file__).with_name("surface.txt").read_text().splitlines())
    assert now - pinned == set()
    assert [line for line in pinned - now if not any(extends(new, line) for new in now)] == []


def test_public_names_are_documented_and_typed():
    for package in PACKAGES:
        module = import_module(f"antjam.{package}")
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
        assert (files(f"antjam.{package.split('.')[0]}") / "py.typed").is_file()


if __name__ == "__main__":
    print("\n".join(surface()))
