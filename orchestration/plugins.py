"""A user's algorithm or environment: one Python file, carried as source to wherever it runs."""

import hashlib
import importlib.util
import inspect
import os
import sys
import traceback
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar
from uuid import uuid4

from antjam.core.algorithms import Algorithm
from antjam.core.component import Component
from antjam.core.environments import Environment
from antjam.core.errors import InputError
from antjam.core.jit import cache_folder

Kind = TypeVar("Kind", bound=Component)

MAX_BYTES = 10 << 20


def is_plugin(name: str) -> bool:
    return name.lower().endswith(".py")


@dataclass(frozen=True)
class Plugin:
    """A file's source. Unpickling it loads it, so that its classes can be unpickled next."""

    path: str
    source: bytes

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Plugin":
        try:
            with Path(path).expanduser().open("rb") as file:
                source = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(
                f'cannot read the plug-in "{path}": {error.strerror}. '
                f"A relative path starts at {Path.cwd()}"
            ) from None
        if len(source) > MAX_BYTES:
            raise InputError(f'the plug-in "{path}" is over {MAX_BYTES >> 20} MB; is it code?')
        # A checkout with other line endings is the same program, and keeps its keys.
        return cls(os.fspath(path), source.replace(b"\r\n", b"\n"))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.source).hexdigest()[:16]

    def defines(self, cls: type) -> bool:
        return cls.__module__ == self._module_name

    def component(self, *bases: type[Kind]) -> type[Kind]:
        """Return the file's one subclass of any of `bases` that none of its others extends."""
        members = dict.fromkeys(filter(inspect.isclass, vars(self.load()).values()))
        defined = list(filter(self.defines, members))
        ours = [cls for cls in defined if issubclass(cls, bases)]
        found = [cls for cls in ours if not any(cls in other.__mro__[1:] for other in ours)]
        if len(found) == 1:
            return found[0]
        if found:
            names = ", ".join(cls.__name__ for cls in found)
            raise InputError(f"{self.path} defines {names}; give each a file of its own")
        for kind, base in (("algorithm", Algorithm), ("environment", Environment)):
            if any(issubclass(cls, base) for cls in defined):
                raise InputError(f"{self.path} defines an {kind}; name it in `{kind}s` instead")
        wanted = " or ".join(f"{b.__module__.rpartition('.')[0]}.{b.__name__}" for b in bases)
        raise InputError(f"{self.path} defines no subclass of {wanted}; it needs exactly one")

    def load(self) -> ModuleType:
        """Run the source, once in a process."""
        if self._module_name in sys.modules:
            return sys.modules[self._module_name]
        copy = self._cached_copy()
        spec = importlib.util.spec_from_file_location(self._module_name, copy)
        assert spec is not None
        module = sys.modules[self._module_name] = importlib.util.module_from_spec(spec)
        try:
            exec(compile(self.source, copy, "exec"), vars(module))
        except BaseException as error:
            del sys.modules[self._module_name]
            if isinstance(error, KeyboardInterrupt):
                raise
            raise InputError(self.explain(error)) from error
        return module

    def explain(self, error: BaseException) -> str:
        """Put an exception in one line that names its place in the user's file."""
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if self.digest in frame.filename]
        reason = str(error)
        if isinstance(error, SyntaxError) and self.digest in (error.filename or ""):
            lines, reason = [error.lineno], error.msg
        elif isinstance(error, ImportError):
            reason += ". A plug-in is one file, and imports only installed packages"
        place = f"{self.path}, line {lines[-1]}" if lines else self.path
        return f"{place}: {type(error).__name__}: {reason}"

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (self.path, self.source)

    @property
    def _module_name(self) -> str:
        return f"antjam_plugin_{self.digest}"

    def _cached_copy(self) -> Path:
        """Put the source in a file on this machine: tracebacks and numba's cache need one."""
        copy = cache_folder() / "plugins" / self.digest / "plugin.py"
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            draft = copy.with_name(uuid4().hex)
            draft.write_bytes(self.source)
            draft.replace(copy)
        return copy


def _arrive(path: str, source: bytes) -> Plugin:
    plugin = Plugin(path, source)
    plugin.load()
    return plugin
