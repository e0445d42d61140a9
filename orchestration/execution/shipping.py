"""antjam's own code, packed for machines that share no disk with this one."""

import io
import zipfile

from antjam.orchestration.execution.arrival import installed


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
