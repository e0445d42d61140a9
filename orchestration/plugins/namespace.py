"""A plug-in's modules, loaded from the bytes that were keyed, under a package of their own.

So two plug-ins, or two versions of one, may each have a `helpers`, and a file that is edited
while a grid runs changes nothing in it.
"""

import builtins
import importlib
import importlib.util
import pickle
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from antjam.core.compiling.cache_folders import claim
from antjam.core.compiling.kernel_cache import cache_folder
from antjam.core.stopwatch import starting_helpers
from antjam.orchestration.plugins.reads import Reads
from antjam.orchestration.plugins.sources import MAIN, Source

_KEPT_COPIES = 64

# Lets a process that the plug-in spawns import its modules.
_LOAD_IN_A_CHILD = """\
import pathlib, pickle
pickle.loads(pathlib.Path(__file__).with_suffix(".pickle").read_bytes())
"""


class Namespace:
    """The finder of the package `root`, and the `import` statement of its modules."""

    def __init__(self, root: str, sources: Sequence[Source], stamp: str) -> None:
        self.root, self.stamp = root, stamp
        # What the modules put on sys.path as they loaded, and whether at its front.
        self.added_paths: dict[str, bool] = {}
        self.reads = Reads(keyed={source.origin for source in sources})
        self._main: ModuleType | None = None
        self._modules: dict[str, ModuleType] = {}
        self._sources = {source.name: source for source in sources if not source.stays}
        self._top_level = {name.partition(".")[0] for name in self._sources}
        self._builtins = vars(builtins) | {"__import__": self._import}
        self._importlib = ModuleType("importlib")
        vars(self._importlib).update(
            __getattr__=lambda name: getattr(importlib, name), import_module=self._import_module
        )

    def load(self, plugin: object) -> ModuleType:
        """Run the plug-in's file, unless that is done, and let its name stand for this load."""
        self.take_the_name()
        if self._main:
            return self._main
        self._write_copy(plugin)
        before = list(sys.path)
        try:
            with starting_helpers():
                self._main = importlib.import_module(f"{self.root}.{MAIN}")
        finally:  # or the next plug-in would find this one's modules
            first = next((at for at, entry in enumerate(sys.path) if entry in before), 0)
            added = ((at, entry) for at, entry in enumerate(sys.path) if entry not in before)
            self.added_paths = {str(entry): at < first for at, entry in added}
            sys.path[:] = before
        return self._main

    def take_the_name(self) -> None:
        """An earlier load of the same code steps back, and keeps its modules for its own turn."""
        earlier = current(self.root)
        if earlier is self:
            return
        if earlier:
            names = [name for name in sys.modules if name.partition(".")[0] == self.root]
            earlier._modules = {name: sys.modules.pop(name) for name in names}
            sys.meta_path.remove(earlier)
        sys.meta_path.insert(0, self)
        sys.modules.update(self._modules)
        self.reads.listen(self.root)

    def find_spec(self, fullname: str, folders: Any, *_: object) -> ModuleSpec | None:
        root, _dot, name = fullname.partition(".")
        if root != self.root:
            return None
        if source := self._sources.get(name):
            return self._spec_of(fullname, source)
        if name and not any(other.startswith(f"{name}.") for other in self._sources):
            unforeseen = PathFinder.find_spec(fullname, folders)
            self.reads.note(unforeseen.origin if unforeseen else None)
            return unforeseen
        spec = ModuleSpec(fullname, None)  # a folder without an __init__.py
        spec.submodule_search_locations = [str(copy_folder(root).joinpath(*name.split(".")))]
        return spec

    def _spec_of(self, fullname: str, source: Source) -> ModuleSpec | None:
        copy = copy_of(self.root, source)
        if copy.suffix != ".py":
            return importlib.util.spec_from_file_location(fullname, copy)
        folders = [str(Path(source.origin).parent), str(copy.parent)]
        return importlib.util.spec_from_file_location(
            fullname,
            source.origin,
            loader=_Loader(fullname, source, copy, self._builtins),
            submodule_search_locations=folders if source.is_package else None,
        )

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        top = name.partition(".")[0]
        if top in self._top_level and not level:
            module = builtins.__import__(f"{self.root}.{name}", fromlist=fromlist or ())
            if fromlist == [] and globals is locals is not None:  # as C code calls it
                _lend_name(name, sys.modules[f"{self.root}.{name}"])
            return module if fromlist else sys.modules[f"{self.root}.{top}"]
        with self._added_on_path():
            module = builtins.__import__(name, globals, locals, fromlist or (), level)
        self.reads.note(getattr(module, "__file__", None))
        return self._importlib if module is importlib else module

    def _import_module(self, name: str, package: str | None = None) -> ModuleType:
        name = importlib.util.resolve_name(name, package)
        is_own = name.partition(".")[0] in self._top_level
        with self._added_on_path():
            module = importlib.import_module(f"{self.root}.{name}" if is_own else name)
        self.reads.note(getattr(module, "__file__", None))
        return module

    @contextmanager
    def _added_on_path(self) -> Iterator[None]:
        sys.path[:0] = self.added_paths
        try:
            yield
        finally:
            for entry in self.added_paths:
                sys.path.remove(entry)

    def _write_copy(self, plugin: object) -> None:
        """Put the code in files on this machine, for tracebacks and for numba's cache."""
        folder = claim(copy_folder(self.root), keep=_KEPT_COPIES)
        if str(folder.parent) not in sys.path:
            sys.path.append(str(folder.parent))
        if folder.exists():
            return
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(dir=folder.parent))
        (draft / "__init__.py").write_text(_LOAD_IN_A_CHILD)
        (draft / "__init__.pickle").write_bytes(pickle.dumps(plugin))
        for source in self._sources.values():
            file = draft / copy_of(self.root, source).relative_to(folder)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(source.code)
        try:
            draft.rename(folder)
        except OSError:  # another process was first
            shutil.rmtree(draft)


class _Loader(SourceFileLoader):
    """Runs the keyed bytes. `__file__` stays the user's, so that data beside it can be found."""

    def __init__(self, name: str, source: Source, copy: Path, own: dict[str, Any]) -> None:
        super().__init__(name, source.origin)
        self._code, self._copy, self._builtins = source.code, copy, own

    def get_code(self, _: str) -> CodeType:
        return compile(self._code, self._copy, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._builtins
        super().exec_module(module)


def current(root: str) -> Namespace | None:
    """Return the load that a package's name stands for now."""
    return next((f for f in sys.meta_path if isinstance(f, Namespace) and f.root == root), None)


def _lend_name(name: str, module: ModuleType) -> None:
    """Serve pickle, which after importing a module looks it up by its plain name, once."""
    stand_in, theirs = ModuleType(name), sys.modules.get(name)

    def forward(attribute: str) -> Any:
        if sys.modules.get(name) is stand_in:
            del sys.modules[name]
            sys.modules.update({name: theirs} if theirs else {})
        return getattr(module, attribute)

    vars(stand_in)["__getattr__"] = forward
    sys.modules[name] = stand_in


def copy_folder(root: str) -> Path:
    return cache_folder() / "plugins" / root


def copy_of(root: str, source: Source) -> Path:
    return copy_folder(root) / (f"{MAIN}.py" if source.name == MAIN else source.file)
