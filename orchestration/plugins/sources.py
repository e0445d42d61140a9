"""The user's own code that a plug-in imports: beside it, on the path, or installed editable."""

import functools
import hashlib
import importlib
import importlib.metadata
import pkgutil
import sys
import sysconfig
from collections.abc import Mapping
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder
from pathlib import Path
from typing import NamedTuple

from antjam.core.errors import InputError
from antjam.orchestration.plugins.imports import EACH, STAR, imported_names

MAIN = "__plugin__"  # the module name of the plug-in's own file
MAX_BYTES = 10 << 20


class Source(NamedTuple):
    """One module. `file` is its path from the folder in which `import` would look for it.

    An installed package with compiled parts cannot be loaded twice or from a copy. So it `stays`
    where it is, and its `code` is only a digest.
    """

    name: str
    file: str
    origin: str
    code: bytes
    stays: bool = False

    @property
    def is_package(self) -> bool:
        return Path(self.file).name.startswith("__init__.")


class OwnCode:
    """Finds modules as `import` would for a script in `folder`, but runs none of them.

    Unlike for a script, a library wins over a file of its name, such as a user's statistics.py.
    """

    def __init__(self, folder: Path, added_paths: Mapping[str, bool]) -> None:
        importlib.invalidate_caches()
        self.hidden: list[str] = []  # the files beside the plug-in that a library wins over
        self._folder = folder
        self._ahead = [path for path, is_ahead in added_paths.items() if is_ahead]
        self._behind = [path for path, is_ahead in added_paths.items() if not is_ahead]
        self._specs: dict[str, ModuleSpec | None] = {}
        self._staying: set[str] = set()

    def imported_by(self, main: Source) -> tuple[Source, ...]:
        """Return a plug-in's file, and after it all own modules that it leads to, by name."""
        found: dict[str, Source] = {}
        waiting = list(imported_names(main.code, ""))
        while waiting:
            name = waiting.pop()
            waiting += name.rsplit(".", 1)[:-1]
            if name.endswith((EACH, STAR)):
                waiting += self._members(*name.rsplit(".", 1))
            elif name not in found and (spec := self._own(name)) and spec.origin:
                source = found[name] = self._read(name, spec)
                package = name if source.is_package else name.rpartition(".")[0]
                waiting += imported_names(source.code, package)
        return main, *(self._placed(found[name]) for name in sorted(found))

    def _members(self, package: str, mark: str) -> list[str]:
        spec = self._own(package)
        if not spec or (f".{mark}" == STAR and not (spec.origin and b"__all__" in _code(spec))):
            return []
        modules = pkgutil.iter_modules(spec.submodule_search_locations or [])
        return [f"{package}.{module.name}" for module in modules]

    def _own(self, name: str) -> ModuleSpec | None:
        if name not in self._specs:
            parent, _, last = name.rpartition(".")
            if not last.isidentifier() or name in ("antjam", "__main__"):
                spec = None
            elif not parent:
                spec = self._top_level(name)
            else:
                spec = _inside(self._own(parent), name)
                if spec and name.partition(".")[0] in self._staying and _is_library(spec):
                    spec = None
            self._specs[name] = spec
        return self._specs[name]

    def _top_level(self, name: str) -> ModuleSpec | None:
        beside = _spec(name, [str(self._folder)])
        ahead = _spec(name, self._ahead)
        found = [spec for spec in (ahead, _spec(name, None), _spec(name, self._behind)) if spec]
        files = [spec for spec in found if spec.origin]
        if files and _is_library(files[0]):
            if beside and beside.origin:
                self.hidden.append(beside.origin)
            return None
        if beside and beside.origin and not (ahead and ahead.origin):
            return beside
        if files:
            return files[0]
        # Folders without an __init__.py make one package together, perhaps with libraries.
        folders = [folder for spec in found for folder in spec.submodule_search_locations or ()]
        if any(is_library(folder) for folder in folders):
            self._staying.add(name)
        elif beside:
            folders[:0] = beside.submodule_search_locations or ()
        spec = ModuleSpec(name, None)
        spec.submodule_search_locations = folders
        return spec

    def _read(self, name: str, spec: ModuleSpec) -> Source:
        origin = Path(spec.origin or "").absolute()
        parents = name.split(".")[: None if origin.name.startswith("__init__.") else -1]
        if origin.name.endswith(tuple(EXTENSION_SUFFIXES)) and not self._is_beside(name, origin):
            self._staying.add(name.partition(".")[0])
        return Source(name, "/".join([*parents, origin.name]), str(origin), _code(spec))

    def _placed(self, source: Source) -> Source:
        if source.name.partition(".")[0] in self._staying:
            return source._replace(code=hashlib.sha256(source.code).digest(), stays=True)
        if len(source.code) > MAX_BYTES:
            raise InputError(f'the module "{source.origin}" is over {MAX_BYTES >> 20} MB')
        return source

    def _is_beside(self, name: str, origin: Path) -> bool:
        top = name.partition(".")[0]
        return origin.parent == self._folder or origin.is_relative_to(self._folder / top)


def is_installed(source: Source) -> bool:
    """Whether a plain `import` would find the code of a module that stays."""
    top, *inner = source.name.split(".")
    spec, name = _spec(top, None), top
    for part in inner:
        spec = _inside(spec, name := f"{name}.{part}")
    return bool(spec and spec.origin and hashlib.sha256(_code(spec)).digest() == source.code)


@functools.cache
def is_library(path: str) -> bool:
    """Whether a file came with Python or was installed there, so that nobody edits it."""
    real = Path(path).resolve()
    standard = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "platstdlib")]
    if {"site-packages", "dist-packages"} & {*real.parts} or any(
        map(real.is_relative_to, standard)
    ):
        return True
    return any(real.relative_to(root).parts[0] in _installed_in(root) for root in real.parents)


def normalised(code: bytes) -> bytes:
    """A checkout with other line endings is the same program, and keeps its keys."""
    return code.replace(b"\r\n", b"\n")


@functools.cache
def _installed_in(folder: Path) -> set[str]:
    """Name what pip has put into a folder of the user's choice, as with --target."""
    records = (d.read_text("RECORD") for d in importlib.metadata.distributions(path=[str(folder)]))
    return {line.split(",")[0].split("/")[0] for text in records for line in (text or "").split()}


def _is_library(spec: ModuleSpec) -> bool:
    is_built_in = not spec.has_location
    return spec.origin is not None and (is_built_in or is_library(spec.origin))


def _inside(package: ModuleSpec | None, name: str) -> ModuleSpec | None:
    folders = package and package.submodule_search_locations
    return _spec(name, list(folders)) if folders else None


def _spec(name: str, folders: list[str] | None) -> ModuleSpec | None:
    """Ask Python's finders, which unlike `find_spec` neither import parents nor reuse modules."""
    is_top_level = "." not in name
    for finder in [PathFinder] if is_top_level and folders is not None else sys.meta_path:
        # Given a dotted name, PathFinder would look for the parent among the loaded modules.
        asked = name.rpartition(".")[2] if finder is PathFinder else name
        if hasattr(finder, "find_spec") and (spec := finder.find_spec(asked, folders)):
            if spec.submodule_search_locations is not None:
                spec.submodule_search_locations = list(spec.submodule_search_locations)
            spec.name = name
            return spec
    return None


def _code(spec: ModuleSpec) -> bytes:
    origin = spec.origin or ""
    try:  # the loader can also read from a zip file
        read = getattr(spec.loader, "get_data", lambda path: Path(path).read_bytes())
        code = read(origin)
    except OSError as error:
        raise InputError(f'cannot read the module "{origin}": {error.strerror}') from None
    return normalised(code) if origin.endswith(".py") else code
