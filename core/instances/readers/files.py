"""From a path to clean text, whatever the packing, the encoding and the line ends."""

import codecs
import gzip
import io
import re
import stat
import zlib
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from numpy.lib.format import MAGIC_PREFIX as NPY

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_ARRAY_BYTES, MAX_TEXT_BYTES

_GZIP = b"\x1f\x8b"
_FOREIGN = {
    b"PK\x03\x04": "a zip archive, such as .xlsx, .ods or .npz; save it as CSV or .npy",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"PAR1": "a Parquet file; save it as CSV",
    b"%PDF": "a PDF document; save the table as CSV",
    b"\xfd7zXZ": "packed with xz; unpack it, or use gzip",
    b"BZh91AY": "packed with bzip2; unpack it, or use gzip",
    _GZIP: "packed twice; unpack it once",
    **{
        bytes([0x80, protocol]): "a pickle, which antjam never loads; save it as CSV or .npy"
        for protocol in range(2, 6)
    },
}
_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOK_ALIKES = {
    **dict.fromkeys(("\r\n", "\r"), "\n"),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f", ""),  # invisible marks
    **dict.fromkeys("−–－", "-"),
    **dict(zip("０１２３４５６７８９．", "0123456789.", strict=True)),
}


def read_file(path: Path) -> str | bytes:
    """Return the bytes of a .npy file, or else text with plain line ends."""
    try:
        data = _unpacked(path)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip data is damaged ({error}); get it again") from None
    except FileNotFoundError:
        raise _missing(path) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot read the file ({reason})") from None
    if data.startswith(NPY):
        return data
    for magic, kind in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"{path} is {kind}")
    text = decoded(data)
    del data
    for look_alike, plain in _LOOK_ALIKES.items():
        text = text.replace(look_alike, plain)
    text = text.rstrip("\x00\x1a \t\n")  # padding, and the end-of-file mark of DOS
    if not text:
        raise InputError(f"{path} is empty; export or copy it again")
    if len(re.findall("[\x01-\x08]", text[:4096])) > 4:
        raise InputError(f"{path} is not text; antjam reads TSPLIB, CSV, TSV and .npy files")
    return text


def name_of(path: Path) -> str:
    """Use the file's name, since the NAME inside is often a leftover from a copied file."""
    stem = Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
    return stem.encode(errors="surrogateescape").decode(errors="replace")


def _missing(path: Path) -> InputError:
    """Make the error for a path that leads nowhere, with a neighbour of a similar name."""
    close = []
    with suppress(OSError, ValueError):
        names = [entry.name for entry in islice(path.parent.iterdir(), 2000)]
        close = get_close_matches(path.name, names, n=1, cutoff=0.8)
    if close and close[0] != path.name:
        return InputError(f'{path}: no such file; did you mean "{path.with_name(close[0])}"?')
    start = "" if path.is_absolute() else f" in {Path.cwd()}"
    return InputError(f"{path}: no such file{start}; check the path")


def _unpacked(path: Path) -> bytes:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
        raise InputError(f"it is {kind}; name a file")
    with path.open("rb") as file:
        start = file.read(len(NPY))
        _check_length(status.st_size, start, "holds")
        file.seek(0)
        if not start.startswith(_GZIP):
            return file.read()
        with gzip.open(file) as unpacked:
            # Measure first and keep nothing, so that refusing takes no memory.
            start = unpacked.read(len(NPY))
            while unpacked.read(io.DEFAULT_BUFFER_SIZE * 64):
                _check_length(unpacked.tell(), start, "unpacks to")
            unpacked.seek(0)
            return unpacked.read()


def _check_length(length: int, start: bytes, verb: str) -> None:
    limit, kind = (MAX_ARRAY_BYTES, "an array") if start == NPY else (MAX_TEXT_BYTES, "text")
    if length > limit:
        raise InputError(
            f"it {verb} more than {limit // 2**20:,} MiB, the limit for {kind}; use fewer cities"
        )


def decoded(data: bytes) -> str:
    """Decode by the byte-order mark, by UTF-16's zero bytes, as UTF-8, or as a code page.

    Code pages agree on numbers and keywords, so a wrong guess of the page can garble only names.
    """
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    start = data[:200]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
