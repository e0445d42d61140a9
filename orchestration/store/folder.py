"""Whole files under one root of a `pyarrow.fs` file system, written atomically and with retries."""

import os
import posixpath
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import TypeVar
from uuid import uuid4

import pyarrow as pa
from pyarrow import fs

from antjam.orchestration.errors import StoreError
from antjam.orchestration.output import is_uri, redact
from antjam.orchestration.store.file_system import open_file_system

T = TypeVar("T")

_STAMP = "%Y%m%dT%H%M%S.%f"
_UNFINISHED = ".unfinished"
_ABANDONED_SECONDS = 3600
_FIRST_PAUSE = 0.1
_DISK_ADVICE = "Check the folder's path, permissions and free space, or choose another output"
_SERVER_ADVICE = "Check that the server can be reached, the bucket exists and your credentials hold"


def unique_name(after: str = "") -> str:
    """Make a file name that sorts by time, but `after` another, and that no driver will repeat."""
    now = datetime.now(UTC)
    with suppress(ValueError):  # a name that is not ours
        then = datetime.strptime(after.partition("-")[0], _STAMP).replace(tzinfo=UTC)
        now = max(now, then + timedelta(microseconds=1))
    name = f"{now:{_STAMP}}-{uuid4().hex[:8]}"
    return name if name > after else f"{after}-{uuid4().hex[:8]}"


class Folder:
    """Paths are relative to the root. A missing file is a `FileNotFoundError`; any other fault
    is tried again for `patience` seconds, and is then a `StoreError`.
    """

    def __init__(self, output: str, warn: Callable[[str], None]) -> None:
        self.location = redact(output) if is_uri(output) else output
        self.patience = 0.0
        self._warn = warn
        self._fs, self._root = open_file_system(output)
        self.is_local = isinstance(self._fs, fs.LocalFileSystem)

    def files(self, folder: str, suffix: str = "", *, deep: bool = False) -> list[str]:
        """List the finished files of a folder, in the order of their names."""
        found = (info for info in self._listing(folder, deep) if info.base_name[0] != ".")
        root = "/" + self._root.replace(os.sep, "/")
        paths = (posixpath.relpath(f"/{info.path}", root) for info in found)
        return sorted(path for path in paths if path.endswith(suffix))

    def read(self, path: str) -> bytes:
        def read_whole() -> bytes:
            with self._fs.open_input_file(self._full(path)) as file:
                try:
                    return file.read()
                except OSError:
                    # Off a local disk, an open file can be deleted; opening it again says so.
                    self._fs.open_input_file(self._full(path)).close()
                    raise

        return self._retry("read", path, read_whole)

    def write(self, path: str, data: bytes | pa.Buffer, *, durable: bool = False) -> None:
        """Write a file that is whole or absent; if `durable`, even after a power cut."""
        target, durable = self._full(path), durable and self.is_local

        def put(name: str) -> None:
            with self._fs.open_output_stream(name, compression=None) as file:
                file.write(data)

        def put_and_rename() -> None:
            parent = posixpath.dirname(target)
            draft = f"{parent}/.{uuid4().hex}{_UNFINISHED}"
            self._fs.create_dir(parent)
            try:
                put(draft)
                if durable:
                    _sync(draft)
                self._fs.move(draft, target)
            except BaseException:
                with suppress(OSError):
                    self._fs.delete_file(draft)
                raise
            if durable:
                with suppress(OSError):  # not every system can sync a folder
                    _sync(parent)

        # An object store shows a file only once it is complete, and has no cheap rename.
        is_atomic = self._fs.type_name in ("s3", "gcs", "abfs")
        self._retry("write", path, (lambda: put(target)) if is_atomic else put_and_rename)

    def move(self, path: str, target: str) -> None:
        def rename() -> None:
            if self._fs.type_name != "s3":
                self._fs.create_dir(posixpath.dirname(self._full(target)))
            self._fs.move(self._full(path), self._full(target))

        self._unless_gone("move", path, rename)

    def delete(self, path: str) -> None:
        self._unless_gone("delete", path, lambda: self._fs.delete_file(self._full(path)))

    def delete_abandoned(self, folder: str) -> None:
        """Delete the drafts that a killed driver left, sparing those of a living one."""
        for info in self._listing(folder):
            is_draft = info.base_name.endswith(_UNFINISHED)
            if is_draft and time.time() - info.mtime_ns / 1e9 > _ABANDONED_SECONDS:
                self.delete(f"{folder}/{info.base_name}")

    def _unless_gone(self, verb: str, path: str, action: Callable[[], None]) -> None:
        """Another driver may have been first, which an object store reports as any other error."""

        def act() -> None:
            try:
                action()
            except OSError:
                if self._fs.get_file_info(self._full(path)).type != fs.FileType.NotFound:
                    raise

        self._retry(verb, path, act)

    def _listing(self, folder: str, deep: bool = False) -> list[fs.FileInfo]:
        selector = fs.FileSelector(self._full(folder), allow_not_found=True, recursive=deep)
        found = self._retry("list", folder, lambda: self._fs.get_file_info(selector))
        return [info for info in found if info.is_file]

    def _full(self, path: str) -> str:
        if path.startswith("/") or ".." in path.split("/"):
            raise ValueError(f'"{path}" leads out of the output folder')
        return posixpath.join(self._root, path)

    def _retry(self, verb: str, path: str, action: Callable[[], T]) -> T:
        started, pause = time.monotonic(), _FIRST_PAUSE
        while True:
            try:
                return action()
            except OSError as error:
                if isinstance(error, FileNotFoundError) and verb in ("read", "list"):
                    raise
                reason = os.strerror(error.errno) if error.errno else redact(str(error))
                fault = (
                    f'cannot {verb} {path} in the output "{self.location}": {reason.rstrip(".")}'
                )
                if time.monotonic() + pause > started + self.patience:
                    advice = _DISK_ADVICE if self.is_local else _SERVER_ADVICE
                    raise StoreError(f"{fault}. {advice}") from error
                if pause == _FIRST_PAUSE:
                    self._warn(f"{fault}. Trying again for up to {self.patience:.0f} s")
            time.sleep(pause)
            pause = min(2 * pause, 2.0)


def _sync(path: str) -> None:
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
