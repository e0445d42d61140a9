"""The files that a plug-in reads, and the programs that it starts, which its key cannot see."""

import functools
import math
import os
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import Any

import antjam.core
from antjam.core.compiling.kernel_cache import cache_root
from antjam.orchestration.plugins.sources import is_library

_EVENTS = frozenset({"open", "subprocess.Popen", "os.system", "ctypes.dlopen"})
_SYSTEM = ("/dev/", "/etc/", "/proc/", "/sys/", "/usr/share/")

_by_package: dict[str, "Reads"] = {}


class Reads:
    """Hears, through Python's audit events, what the modules of one package use."""

    def __init__(self, keyed: set[str]) -> None:
        self._keyed = keyed
        self._since = time.time_ns()
        self._seen: set[str] = set()
        self._written: set[str] = set()

    def listen(self, package: str) -> None:
        _by_package[package] = self
        _add_hook()

    @property
    def unkeyed(self) -> list[str]:
        """What it has used so far in this process, but for files that it made itself."""
        return sorted(self._seen)

    def note(self, file: str | None) -> None:
        if file and file not in self._keyed and is_users(file):
            self._seen.add(file)

    def hear(self, event: str, target: Any, *details: Any) -> None:
        if not isinstance(target, str | bytes | os.PathLike):
            return
        name = os.fsdecode(target)
        if event == "open":
            path = os.path.abspath(name)  # noqa: PTH100
            if details[1] & (os.O_WRONLY | os.O_RDWR):
                self._written.add(path)
            elif path not in self._written and _modified(path) < self._since:
                self.note(path)
        elif event == "ctypes.dlopen":
            if os.sep in name:
                self.note(os.path.abspath(name))  # noqa: PTH100
        else:
            self._seen.add(shutil.which(name) or name)


def unkeyed_caution(name: str, paths: list[str]) -> str:
    more = f" and {len(paths) - 3:,} more" if paths[3:] else ""
    return (
        f"{name} uses {', '.join(paths[:3])}{more}, which its key does not cover: after a change "
        "there, old runs would pass for new ones. Return a digest of it from content()."
    )


@functools.cache  # once, as a hook cannot be removed
def _add_hook() -> None:
    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event in _EVENTS and (reads := _of_caller(sys._getframe(1))):
            reads.hear(event, *arguments)

    sys.addaudithook(hook)


def _of_caller(frame: FrameType | None) -> Reads | None:
    """Find the plug-in on whose behalf this happens. Importing and compiling are no such work."""
    while frame and frame.f_code.co_name != "_find_and_load":
        module = str(frame.f_globals.get("__name__"))
        package = module.partition(".")[0]
        if package in _by_package:
            return _by_package[package]
        if package == "numba" or module == __name__:
            break
        frame = frame.f_back
    return None


@functools.cache
def is_users(path: str) -> bool:
    ours = [str(cache_root()), *antjam.core.__path__, str(Path(__file__).parents[1])]
    is_ours = any(map(Path(path).is_relative_to, ours))
    return not (is_ours or path.startswith(_SYSTEM) or is_library(path))


def _modified(path: str) -> float:
    with suppress(OSError, ValueError):
        return Path(path).stat().st_mtime_ns
    return math.inf
