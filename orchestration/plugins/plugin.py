"""A user's algorithm, environment or measure: a file and its modules, carried to where they run."""

import hashlib
import inspect
import os
import sys
import traceback
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar
from uuid import uuid4

from antjam.core.algorithms import Algorithm
from antjam.core.environments import Environment
from antjam.core.errors import InputError
from antjam.core.measures import Measure
from antjam.orchestration.plugins import captured
from antjam.orchestration.plugins.namespace import Namespace, copy_of, current
from antjam.orchestration.plugins.reads import is_users
from antjam.orchestration.plugins.sources import (
    MAIN,
    MAX_BYTES,
    OwnCode,
    Source,
    is_installed,
    normalised,
)

Kind = TypeVar("Kind")

_USES = {
    Algorithm: "an algorithm; name it in `algorithms`",
    Environment: "an environment; name it in `environments`",
    Measure: "a measure; name it as `statistics.measure`",
}

# The code that each module that stays had when this process first met it.
_first_met: dict[str, bytes] = {}


def is_plugin(name: str) -> bool:
    return name.lower().endswith(".py")


@dataclass(frozen=True)
class Plugin:
    """`sources` start with the file at `path`. Unpickling loads them, for its classes' sake."""

    path: str
    sources: tuple[Source, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)
    # Modules may keep data in their variables, so the next command must not get this one's load.
    stamp: str = field(default_factory=lambda: uuid4().hex, compare=False)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Plugin":
        """Read and load a file, with all the user's own code that it imports."""
        main, added = _read_main(path), dict[str, bool]()
        while True:
            own = OwnCode(Path(main.origin).resolve().parent, added)
            sources = own.imported_by(main)
            hidden = (Path(file) for file in own.hidden if not Path(file).samefile(main.origin))
            plugin = cls(os.fspath(path), sources, tuple(_hidden(path, file) for file in hidden))
            try:
                plugin.load()
            except InputError:
                if not plugin._paths_beyond(added):
                    raise
            # Only running it shows the folders that it puts on sys.path. Then look again.
            if not (more := plugin._paths_beyond(added)):
                return plugin
            added |= more

    @classmethod
    def peek(cls, path: str | os.PathLike[str]) -> "Plugin":
        """Read a file alone, as version 1.0 did, and do not run it."""
        return cls(os.fspath(path), (_read_main(path),))

    @cached_property
    def digest(self) -> str:
        """A hash of the code. Paths play no part, nor does the name of the plug-in's own file."""
        main, *modules = self.sources
        if given := captured.digest_in(main.code):
            return given
        digest = hashlib.sha256(main.code)
        for module in filter(lambda module: module.origin != main.origin, modules):
            digest.update(f"\0{module.file}\0".encode() + hashlib.sha256(module.code).digest())
        return digest.hexdigest()[:16]

    @property
    def files(self) -> dict[str, bytes]:
        """A folder from which it runs again with the same keys. The first is its own file."""
        return {source.file: source.code for source in self.sources if not source.stays}

    @property
    def unkeyed(self) -> list[str]:
        """The files and programs that it has used in this process."""
        return self._namespace.reads.unkeyed

    def defines(self, cls: type) -> bool:
        return cls.__module__.startswith(f"{self._package}.")

    def component(self, *bases: type[Kind]) -> type[Kind]:
        """Return the file's one subclass of any of `bases` that none of its others extends.

        A file that defines none may import one from the user's other modules.
        """
        main = self.load()
        members = dict.fromkeys(filter(inspect.isclass, vars(main).values()))
        own = [cls for cls in members if self.defines(cls) and issubclass(cls, tuple(_USES))]
        defined = [cls for cls in own if cls.__module__ == main.__name__] or own
        ours = [cls for cls in defined if issubclass(cls, bases)]
        found = [cls for cls in ours if not any(cls in other.__mro__[1:] for other in ours)]
        if len(found) == 1:
            return found[0]
        if found:
            names = ", ".join(cls.__name__ for cls in found)
            raise InputError(f"{self.path} defines {names}; give each a file of its own")
        for base, use in _USES.items():
            if any(issubclass(cls, base) for cls in defined):
                raise InputError(f"{self.path} defines {use} instead")
        wanted = " or ".join(f"{b.__module__.rpartition('.')[0]}.{b.__name__}" for b in bases)
        raise InputError(f"{self.path} defines no subclass of {wanted}; it needs exactly one")

    def load(self) -> ModuleType:
        """Run the code, once in each process for each `read`."""
        self._require_what_stays()
        try:
            return self._namespace.load(self)
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt):
                raise
            raise InputError(" ".join([self.explain(error), *self.notes])) from error

    def explain(self, error: BaseException) -> str:
        """Put an exception in one line that names its place in the user's files."""
        places = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        reason = str(error)
        if isinstance(error, SyntaxError) and error.filename in self._copies:
            places, reason = [(error.filename, error.lineno)], error.msg
        elif isinstance(error, ModuleNotFoundError):
            reason += (
                ". Install it, or put it beside the plug-in and name it in an import statement"
            )
        reason = reason.replace(f"{self._package}.", "")
        return f"{self.last_of(places)}: {type(error).__name__}: {reason}"

    def last_of(self, places: list[tuple[str, int | None]]) -> str:
        """Name the last of these files and lines that is the user's."""
        for file, line in reversed(places):
            if file in self._copies:
                return f"{self._shown(self._copies[file])}, line {line}"
            if captured.digest_in(self.sources[0].code) and is_users(file):
                return f"{self.path} ({file}), line {line}"
        return self.path

    def __reduce__(self) -> tuple[Any, ...]:
        self._namespace.take_the_name()  # pickle looks up the classes by name next
        return _arrive, (self.path, self.sources, self.notes, self.stamp)

    @cached_property
    def _copies(self) -> dict[str, Source]:
        return {str(copy_of(self._package, source)): source for source in self.sources}

    @cached_property
    def _namespace(self) -> Namespace:
        known = current(self._package)
        is_ours = known and known.stamp == self.stamp
        return known if known and is_ours else Namespace(self._package, self.sources, self.stamp)

    @cached_property
    def _package(self) -> str:
        """The same code in two places is loaded twice, since each has its own `__file__`."""
        places = ascii([source.origin for source in self.sources]).encode()
        return f"antjam_plugin_{self.digest}_{hashlib.sha256(places).hexdigest()[:8]}"

    def _shown(self, source: Source) -> str:
        folder, origin = Path(self.sources[0].origin).parent, Path(source.origin)
        if source.name == MAIN:
            return self.path
        is_near = origin.is_relative_to(folder)
        return str(Path(self.path).parent / origin.relative_to(folder) if is_near else origin)

    def _paths_beyond(self, known: dict[str, bool]) -> dict[str, bool]:
        return {k: ahead for k, ahead in self._namespace.added_paths.items() if k not in known}

    def _require_what_stays(self) -> None:
        for source in filter(lambda source: source.stays, self.sources):
            place = f"{self.path} imports {source.name}, of a package with compiled parts"
            if not is_installed(source):
                raise InputError(f"{place}, which does not travel; install the same build here")
            earlier = _first_met.setdefault(source.name, source.code)
            if earlier != source.code and source.name in sys.modules:
                raise InputError(f"{place}, which has changed since it was loaded; restart Python")


def _read_main(path: str | os.PathLike[str]) -> Source:
    if code := captured.LENT.get({}).get(os.fspath(path)):
        return Source(MAIN, Path(path).name, os.fspath(path), code)
    file = Path(path).expanduser().absolute()
    try:
        with file.open("rb") as opened:
            code = opened.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f'cannot read the plug-in "{path}": {error.strerror}. '
            f"A relative path starts at {Path.cwd()}"
        ) from None
    if len(code) > MAX_BYTES:
        raise InputError(f'the plug-in "{path}" is over {MAX_BYTES >> 20} MB; is it code?')
    return Source(MAIN, file.name, str(file), normalised(code))


def _hidden(plugin: str | os.PathLike[str], file: Path) -> str:
    return (
        f"{plugin} imports a library, and not {file} of the same name; rename that if you meant it."
    )


def _arrive(*fields: Any) -> Plugin:
    plugin = Plugin(*fields)
    plugin.load()
    return plugin
