"""antjam's own code, sent to a machine that may lack it or have another.

This module travels on its own, so it imports only the standard library at the top, and none of
our classes go in or out.
"""

import hashlib
import importlib
import importlib.metadata
import importlib.util
import io
import os
import pickle
import shutil
import socket
import sys
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

PACKAGES = ("core", "orchestration", "conf")
# Their versions decide the bits of a result.
LIBRARIES = ("numpy", "numba", "llvmlite")

_admitted: set[str] = set()


def terms() -> dict[str, Any]:
    """Return what a node must have in common with this process."""
    return {"digest": _digest(_installed()), "versions": _versions()}


def pack() -> bytes:
    """Zip the installed folders as one package, `antjam/`."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        # As a regular package it hides any other antjam whole, rather than merging with it.
        archive.writestr("antjam/__init__.py", "")
        for name, folder in _installed().items():
            for path in sorted(folder.rglob("*")):
                inner = path.relative_to(folder)
                if path.is_file() and "__pycache__" not in inner.parts:
                    archive.writestr(f"antjam/{name}/{inner.as_posix()}", path.read_bytes())
    return buffer.getvalue()


def run_batch(
    terms: dict[str, Any], code: bytes, how: tuple[Any, ...], pickled: bytes, *arrays: Any
) -> tuple[bool, Any]:
    """Call `worker.attempt_batch`. If this node cannot, say so.

    A refusal holds the node's id, its host, the reason, and whether that holds for all work.
    """
    try:
        if repr(terms) not in _admitted:
            _admit(terms, code)
            _admitted.add(repr(terms))
        worker = importlib.import_module("antjam.orchestration.execution.worker")
        setup = pickle.loads(pickled, buffers=arrays)
    except Exception as error:
        return False, (*_this_node(), str(error).rstrip(".") or type(error).__name__, True)
    if isinstance(answer := worker.attempt_batch(setup, *how), str):
        return False, (*_this_node(), answer.rstrip("."), False)
    return True, answer


def _this_node() -> tuple[str, str]:
    import ray

    return ray.get_runtime_context().get_node_id(), socket.gethostname()


def _installed() -> dict[str, Path]:
    """Find the folders that `import antjam.core` and the like would use, without importing."""
    folders = {}
    for name in PACKAGES if importlib.util.find_spec("antjam") else ():
        spec = importlib.util.find_spec(f"antjam.{name}")
        if spec and spec.origin:
            folders[name] = Path(spec.origin).parent
    return folders


def _digest(folders: dict[str, Path]) -> str:
    digest = hashlib.sha256()
    for name, folder in folders.items():
        for path in sorted(folder.rglob("*.py")):
            digest.update(f"{name}/{path.relative_to(folder).as_posix()}\0".encode())
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _versions() -> dict[str, str]:
    found = dict.fromkeys(LIBRARIES, "(none)")
    for name in LIBRARIES:
        with suppress(importlib.metadata.PackageNotFoundError):
            found[name] = importlib.metadata.version(name)
    return found


def _admit(terms: dict[str, Any], code: bytes) -> None:
    """Make this process run the driver's code on the driver's libraries, or raise."""
    with suppress(KeyError, OSError):  # another node may lack the folder
        os.chdir(terms["cwd"])
    if terms.get("home"):
        os.environ["HOME"] = terms["home"]
    if "versions" not in terms:
        return
    ours, theirs = _versions(), terms["versions"]
    if differing := [name for name in LIBRARIES if ours[name] != theirs[name]]:
        has = ", ".join(f"{name} {ours[name]}" for name in differing)
        pins = " ".join(f"{name}=={theirs[name]}" for name in differing)
        raise RuntimeError(f"it has {has}, unlike the driver; run `pip install {pins}` there")
    adopt(code, terms["digest"])


def adopt(code: bytes, digest: str) -> None:
    """Let `import antjam` find the code with this digest: the installed one, or else ours."""
    if _digest(_installed()) == digest:
        return
    if not any(name.startswith("antjam.") for name in sys.modules):
        sys.modules.pop("antjam", None)
        sys.path.insert(0, str(folder := _unpack(code, digest)))
        importlib.invalidate_caches()
        importlib.import_module("antjam.core.compiling.cache_folders").claim(folder, keep=8)
    if _digest(folders := _installed()) != digest:
        place = folders.get("core", "an unknown place")
        raise RuntimeError(
            f"it has loaded other antjam code than the driver's, from {place}; remove or update it"
        )


def _unpack(code: bytes, digest: str) -> Path:
    """Keep the code at a lasting path, as numba's cache goes by path and time of writing."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    root = Path(os.environ.get("ANTJAM_CACHE_DIR") or cache / "antjam").absolute() / "code"
    if (root / digest).exists():
        return root / digest
    try:
        root.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(dir=root))
    except OSError:
        draft = Path(tempfile.mkdtemp(prefix="antjam-code-"))
    zipfile.ZipFile(io.BytesIO(code)).extractall(draft)
    try:
        return draft.rename(root / digest)
    except OSError:
        if not (root / digest).exists():
            return draft
        shutil.rmtree(draft)  # another worker was first
        return root / digest
