"""All that we use of Hydra and OmegaConf beyond their public API. pyproject.toml caps both.

Hydra is global, and has no public way to run beside a user's own Hydra application.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydra import initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser import types as grammar
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.singleton import Singleton
from hydra.core.utils import JobRuntime
from hydra.version import VersionBase
from omegaconf.basecontainer import BaseContainer

# The parser of overrides, which Hydra documents for its own plug-ins only.
__all__ = ["choices_of", "grammar", "new_parser", "own_hydra", "quoted"]


def new_parser() -> OverridesParser:
    """Make a parser whose `choice` takes null, which only its annotation in Hydra refuses."""
    parser = OverridesParser.create()
    signatures = parser.functions.definitions
    (values,) = signatures["choice"].parameters.values()
    wider = values.replace(annotation=values.annotation | None)
    signatures["choice"] = signatures["choice"].replace(parameters=[wider])
    return parser


def choices_of(sweep: grammar.ChoiceSweep) -> list[Any]:
    """Return the values, with plain text for what was in quotes, also within lists."""
    return [grammar.Override._convert_value(value) for value in sweep.list]


def quoted(text: str) -> str:
    return grammar.QuotedString(text, grammar.Quote.double).with_quotes()


@contextmanager
def own_hydra(folder: Path, names: Iterable[str]) -> Iterator[None]:
    """Start Hydra, which is global, and then put back the state of the user's own application."""
    singletons, resolvers = Singleton._instances, dict(BaseContainer._resolvers)
    kinds: tuple[type, ...] = (GlobalHydra, JobRuntime, VersionBase)
    theirs = {kind: singletons.pop(kind) for kind in kinds if kind in singletons}
    # Hydra would hold our files to the user's schemas of the same names, such as "config".
    store = ConfigStore.instance()
    schemas = {name: store.repo.pop(name) for name in names if name in store.repo}
    try:
        with initialize_config_dir(str(folder), job_name="antjam", version_base="1.3"):
            yield
    finally:
        for kind in kinds:
            singletons.pop(kind, None)
        singletons.update(theirs)
        store.repo.update(schemas)
        BaseContainer._resolvers.clear()
        BaseContainer._resolvers.update(resolvers)
