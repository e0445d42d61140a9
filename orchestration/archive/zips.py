"""The zip file and its checksums. One that is opened is a stranger's."""

import hashlib
import re
import shutil
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from antjam.core.errors import InputError
from antjam.core.parameters import parameter
from antjam.orchestration.errors import StoreError

CHECKSUMS = "SHA256SUMS"
MOST_FILES = 200_000
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # bzip2 and LZMA would unpack without a limit
_ODD_NAME = re.compile(r"[\x00-\x1f\\]|^/|^.:|(^|/)\.\.?(/|$)|//|^$")


@dataclass(frozen=True)
class Opening:
    limit: float = parameter(10.0, "an archive may unpack to so many GB", above=0)


def files_in(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def is_fit(name: str) -> bool:
    """Whether a path stays inside the folder on every system, and on one line."""
    return not _ODD_NAME.search(name)


def require_free(archive: Path) -> None:
    """An earlier archive may be replaced, but nothing else."""
    if archive.suffix.lower() != ".zip":
        raise InputError(f'the archive "{archive}" must have a name that ends in .zip')
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(archive) as old:
        if CHECKSUMS in old.namelist():
            return
    if archive.exists():
        raise InputError(f'"{archive}" exists, and is no archive of antjam\'s; choose another name')


def write(folder: Path, archive: Path) -> None:
    """Zip a folder with its checksums. The archive is whole or absent."""
    sums = "".join(f"{_sha256(folder / name)}  {name}\n" for name in files_in(folder))
    (folder / CHECKSUMS).write_text(sums, "utf-8", newline="\n")
    draft = archive.with_name(f".{archive.name}.unfinished")
    try:
        archive.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as zipped:
            for name in files_in(folder):
                zipped.write(folder / name, name)
        draft.replace(archive)
    except OSError as error:
        raise StoreError(f'cannot write "{archive}": {error.strerror}') from None
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def opened(archive: str, limit: float) -> Iterator[tuple[Path, list[str]]]:
    """Unpack into a temporary folder. Give that, and a line for each file that was altered."""
    with tempfile.TemporaryDirectory(prefix="antjam-archive-") as temporary:
        folder = Path(temporary).resolve()
        try:
            with zipfile.ZipFile(Path(archive).expanduser()) as zipped:
                _require_harmless(archive, zipped.infolist(), limit)
                for entry in (entry for entry in zipped.infolist() if not entry.is_dir()):
                    (folder / entry.filename).parent.mkdir(parents=True, exist_ok=True)
                    # Python reads no more than the declared size. The checksums tell of damage.
                    with (
                        (folder / entry.filename).open("xb") as copy,
                        suppress(zipfile.BadZipFile, zlib.error, EOFError),
                        zipped.open(entry) as packed,
                    ):
                        shutil.copyfileobj(packed, copy)
        except IsADirectoryError:
            raise InputError(f'"{archive}" is a folder; give the file of `antjam pack`') from None
        except InputError:
            raise
        except (OSError, ValueError, zipfile.BadZipFile, NotImplementedError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f'cannot unpack "{archive}": {reason}') from None
        yield folder, list(_altered(folder))


def _require_harmless(archive: str, entries: list[zipfile.ZipInfo], limit: float) -> None:
    names = set[str]()
    for entry in entries:
        name, kind = entry.orig_filename, stat.S_IFMT(entry.external_attr >> 16)
        faults = {
            "is no plain path inside the archive": not is_fit(name.removesuffix("/")),
            "is a link or a device": kind not in (0, stat.S_IFREG, stat.S_IFDIR),
            "is there twice": name in names,
            "is encrypted": entry.flag_bits & 1,
            "is not deflated": entry.compress_type not in _METHODS,
        }
        for fault in (fault for fault, holds in faults.items() if holds):
            raise InputError(f'"{archive}" is refused: its entry {name!r} {fault}')
        names.add(name)
    if len(entries) > MOST_FILES:
        raise InputError(f'"{archive}" has {len(entries):,} files; the limit is {MOST_FILES:,}')
    if (size := sum(entry.file_size for entry in entries) / 1e9) > limit:
        raise InputError(
            f'"{archive}" unpacks to {size:.3g} GB, and the limit is {limit:g} GB; if you expect '
            f"that, add limit={int(size) + 1}"
        )
    if CHECKSUMS not in names:
        raise InputError(f'"{archive}" has no {CHECKSUMS}, so `antjam pack` did not write it')


def _altered(folder: Path) -> Iterator[str]:
    lines = (folder / CHECKSUMS).read_text("utf-8", "replace").split("\n")
    listed = {name: own for own, _, name in (line.partition("  ") for line in lines) if name}
    found = set(files_in(folder)) - {CHECKSUMS}
    yield from (f"{name} is missing" for name in sorted(listed.keys() - found))
    for name in sorted(found):
        if name not in listed:
            yield f"{name} was added"
        elif _sha256(folder / name) != listed[name]:
            yield f"{name} does not have its checksum"


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
