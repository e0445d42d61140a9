"""Folders of a cache, of which only the latest are kept, and never one deleted while it is in use.

A process that uses the folder `name` holds a shared lock on the file `name.used` beside it.
"""

import os
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

# Where no lock can tell, as on some network file systems, a folder is left alone for this long.
IDLE_SECONDS = 7 * 24 * 3600

_held: dict[Path, IO[bytes]] = {}


def claim(folder: Path, *, keep: int) -> Path:
    """Use a folder until this process ends, and delete those beside it but the latest `keep`."""
    with suppress(OSError):  # a cache that cannot be tidied is still of use
        if folder not in _held:
            folder.parent.mkdir(parents=True, exist_ok=True)
            _held[folder] = _share(folder.with_name(f"{folder.name}.used"))
            _prune(folder.parent, keep)
    return folder


def lock(file: IO[bytes], *, shared: bool = False, wait: bool = True) -> bool:
    """Lock an open file, and say whether locks work here. If it is taken, raise or `wait`."""
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB * (not wait))
    except BlockingIOError:
        raise
    except OSError:
        return False
    return True


def _share(mark: Path) -> IO[bytes]:
    while True:
        file = mark.open("a+b")
        lock(file, shared=True)
        if os.fstat(file.fileno()).st_nlink:  # or it was pruned while we waited
            mark.touch()
            return file
        file.close()


def _prune(parent: Path, keep: int) -> None:
    marks = {mark.with_suffix(""): mark for mark in parent.glob("*.used")}
    # antjam 1.0 took no such lock. Its folders are known by the file that it locked to compile.
    older = {mark.parent: mark for mark in parent.glob(f"{'[0-9a-f]' * 16}/lock")}
    used = {folder: mark.stat().st_mtime for folder, mark in (older | marks).items()}
    for folder in sorted(used, key=used.__getitem__, reverse=True)[keep:]:
        with suppress(OSError), (older | marks)[folder].open("a+b") as file:
            is_free = lock(file, wait=False) and folder in marks
            if is_free or time.time() - used[folder] > IDLE_SECONDS:
                shutil.rmtree(folder, ignore_errors=True)
                (older | marks)[folder].unlink()
