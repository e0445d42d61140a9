"""Code and data, packed for machines that share no disk with this one."""

import io
import pickle
import zipfile

from antjam.orchestration.execution.arrival import installed

# Ray would store an argument above this size anew for each task.
LARGE_BYTES = 100_000


def pack() -> bytes:
    """Zip the installed folders as one package, `antjam/`."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        # As a regular package it hides any other antjam whole, rather than merging with it.
        archive.writestr("antjam/__init__.py", "")
        for name, folder in installed().items():
            for path in sorted(folder.rglob("*")):
                inner = path.relative_to(folder)
                if path.is_file() and "__pycache__" not in inner.parts:
                    archive.writestr(f"antjam/{name}/{inner.as_posix()}", path.read_bytes())
    return buffer.getvalue()


def split(setup: object) -> tuple[bytes, list[memoryview]]:
    """Pickle a set-up without its large read-only arrays, which workers share in Ray's store."""
    large: list[memoryview] = []

    def stays_inside(buffer: pickle.PickleBuffer) -> bool:
        view = buffer.raw()
        if view.readonly and view.nbytes > LARGE_BYTES:
            large.append(view)
            return False
        return True

    return pickle.dumps(setup, protocol=5, buffer_callback=stays_inside), large
