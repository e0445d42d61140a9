"""How a task begins on a worker that may lack antjam, or have another.

This module travels by value, so it imports only the standard library at the top, and only
built-in types go in and out.
"""

import hashlib
import importlib
import importlib.metadata
import importlib.util
import io
import os
import shutil
import socket
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

PACKAGES = ("core", "orchestration", "conf")
# Their versions decide the bits of a result.
LIBRARIES = ("numpy", "numba", "llvmlite")

_admitted: set[str] = set()


def replicates(terms: dict[str, Any], code: bytes, setup: bytes, *batch: Any) -> tuple[Any, ...]:
    """Run a batch and return ("done", ...), or refuse it with ("unfit", node, host, reason)."""
    try:
        reason = None if repr(terms) in _admitted else _admit(terms, code)
        if reason is None:
            worker = importlib.import_module("antjam.orchestration.execution.worker")
            worker.load(setup)
    except Exception as error:
        reason = f"cannot load the experiment: {str(error).rstrip('.') or type(error).__name__}"
    if reason is None:
        _admitted.add(repr(terms))
        return "done", *worker.run(setup, *batch)
    import ray

    return "unfit", ray.get_runtime_context().get_node_id(), socket.gethostname(), reason


def installed() -> dict[str, Path]:
    """Find the folders that `import antjam.core` and the like would use, without importing."""
    folders = {}
    for name in PACKAGES if importlib.util.find_spec("antjam") else ():
        spec = importlib.util.find_spec(f"antjam.{name}")
        if spec and spec.origin:
            folders[name] = Path(spec.origin).parent
    return folders


def code_digest(folders: dict[str, Path]) -> str:
    digest = hashlib.sha256()
    for name, folder in folders.items():
        for path in sorted(folder.rglob("*.py")):
            digest.update(f"{name}/{path.relative_to(folder).as_posix()}\0".encode())
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def versions() -> dict[str, str]:
    found = dict.fromkeys(LIBRARIES, "(none)")
    for name in LIBRARIES:
        try:
            found[name] = importlib.metadata.version(name)
        except importlib.metadata.PackageNotFoundError:
            continue
    return found


def _admit(terms: dict[str, Any], code: bytes) -> str | None:
    """Make this process run the driver's code on its libraries, or say why it cannot."""
    if "folder" in terms:
        os.chdir(terms["folder"])
        return None
    ours, theirs = versions(), terms["versions"]
    if differing := [name for name in LIBRARIES if ours[name] != theirs[name]]:
        has = ", ".join(f"{name} {ours[name]}" for name in differing)
        pins = " ".join(f"{name}=={theirs[name]}" for name in differing)
        return f"has {has}, unlike the driver; run `pip install {pins}` there"
    if code_digest(installed()) == terms["digest"]:
        return None
    if not any(name.startswith("antjam.") for name in sys.modules):
        sys.modules.pop("antjam", None)
        sys.path.insert(0, str(_unpack(code, terms["digest"])))
        importlib.invalidate_caches()
    folders = installed()
    if code_digest(folders) == terms["digest"]:
        return None
    place = folders.get("core", "an unknown place")
    return f"has loaded other antjam code than the driver's, from {place}; remove or update it"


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
