"""From a path to its format and its content, whatever the packing, encoding and line ends."""

import gzip
import io
import re
import stat
import zipfile
import zlib
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from numpy.lib.format import MAGIC_PREFIX as NPY

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_ARRAY_BYTES, MAX_TEXT_BYTES, refusal
from antjam.core.instances.readers.formats.characters import Text

_GZIP, _ZIP, _PARQUET = b"\x1f\x8b", b"PK\x03\x04", b"PAR1"
# By how they start.
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an Excel workbook of the old kind (.xls), or one with a password",
    rb"MATLAB \d\.\d MAT": "a MATLAB file (.mat)",
    rb"\x89HDF": "an HDF5 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"RD[XA]\d\n|X\n\0\0\0": "one of R's own files (.rds, .RData)",
    rb"ARROW1|FEA1": "an Arrow or Feather file",
    rb"SQLite format": "an SQLite database or a GeoPackage",
    rb"\0\0\x27\x0a\0\0\0\0": "a shapefile",
    rb"<stata_dta>": "a Stata file",
    rb"\$FL[23]@": "an SPSS file",
    rb"%PDF|\{\\rtf": "a PDF or RTF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"%%MatrixMarket": "a Matrix Market file",
    rb"\xfd7zXZ": "packed with xz",
    rb"BZh\d1AY": "packed with bzip2",
    rb"\x28\xb5\x2f\xfd": "packed with zstd",
    rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar": "a 7z, RAR or tar archive",
    _GZIP: "packed twice",
    rb"\x80[\x02-\x05]": "a pickle, which antjam never loads",
}
# By a file in them.
_FOREIGN_ZIPS = {
    "content.xml": "an OpenDocument file (.ods)",
    "xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    "word/document.xml": "a Word document",
    "doc.kml": "a KMZ file",
}
_MARKUP = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype )?(kml|gpx|html|table|osm)\b|\s*<\?(xml)", re.I
)
_SAVE_IT = "save it as CSV, .xlsx, .parquet or .npy"
_START_BYTES = 2**21  # more than the longest line


def read_file(path: Path) -> tuple[str, Text | bytes]:
    """Return "npy", "npz", "xlsx" or "parquet" with the file's bytes, or else "text"."""
    start = _read(path, _START_BYTES)
    if start.startswith(_ZIP):
        return _kind_of_zip(path, data := _read(path)), data
    if start.startswith((NPY, _PARQUET)):
        return "npy" if start.startswith(NPY) else "parquet", _read(path)
    for magic, kind in _FOREIGN.items():
        if re.match(magic, start, re.DOTALL):
            raise InputError(f"{path} is {kind}; {'unpack it' if 'packed' in kind else _SAVE_IT}")
    lines = start[: start.rfind(b"\n") + 1]
    is_long = len(start) == _START_BYTES
    is_lazy = is_long and lines.strip() and _is_utf8(path, lines)
    text = Text(lines, path) if is_lazy else Text(_read(path) if is_long else start)
    if not text.start:
        raise InputError(f"{path} is empty; export or copy it again")
    if len(re.findall("[\x01-\x08]", text.start[:4096])) > 4:
        raise InputError(f"{path} is not text, nor a format that antjam knows; {_SAVE_IT}")
    if markup := _MARKUP.match(text.start):
        name = (markup[1] or markup[2]).upper().replace("TABLE", "HTML")
        raise InputError(f"{path} is a file in {name}; {_SAVE_IT}, or its points as GeoJSON")
    return "text", text


def _read(path: Path, most: int = -1) -> bytes:
    try:
        if not stat.S_ISREG(mode := path.stat().st_mode):
            kind = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device"
            raise refusal(path, f"it is {kind}", "name a file")
        with path.open("rb") as file:
            _check_length(path, path.stat().st_size, start := file.peek(), "holds")
            if not start.startswith(_GZIP):
                return file.read(most)
            with gzip.open(file) as unpacked:
                # Measure first and keep nothing, so that refusing takes no memory.
                start = unpacked.read(len(NPY))
                while unpacked.read(2**19):
                    _check_length(path, unpacked.tell(), start, "unpacks to")
                unpacked.seek(0)
                return unpacked.read(most)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise refusal(path, f"the gzip data is damaged ({error})", "get it again") from None
    except FileNotFoundError:
        raise _missing(path) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot read the file ({reason})") from None


def _is_utf8(path: Path, start: bytes) -> bool:
    """Whether the file itself, not unpacked, starts with these bytes, and they are UTF-8."""
    with path.open("rb") as file, suppress(UnicodeError):
        return file.read(2) != _GZIP and "\0" not in start.decode()
    return False


def _kind_of_zip(path: Path, data: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(f"{path} is a damaged zip archive, .xlsx or .npz; {_SAVE_IT}") from None
    is_workbook = "xl/workbook.xml" in sizes
    if not (is_workbook or (sizes and all(name.endswith(".npy") for name in sizes))):
        kinds = (f"{kind}; {_SAVE_IT}" for name, kind in _FOREIGN_ZIPS.items() if name in sizes)
        raise InputError(f"{path} is {next(kinds, 'a zip archive; unpack it')}")
    _check_length(path, sum(sizes.values()), b"" if is_workbook else NPY, "unpacks to")
    return "xlsx" if is_workbook else "npz"


def name_of(path: Path) -> str:
    """Use the file's name, since the NAME inside is often a leftover from a copied file."""
    stem = Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
    return stem.encode(errors="surrogateescape").decode(errors="replace")


def _missing(path: Path) -> InputError:
    """Make the error for a path that leads nowhere, with a neighbour of a similar name."""
    with suppress(OSError, ValueError):
        names = [entry.name for entry in islice(path.parent.iterdir(), 2000)]
        for close in {*get_close_matches(path.name, names, n=1, cutoff=0.8)} - {path.name}:
            return refusal(path, "no such file", f'did you mean "{path.with_name(close)}"?')
    start = "" if path.is_absolute() else f" in {Path.cwd()}"
    return InputError(f"{path}: no such file{start}; check the path")


def _check_length(path: Path, length: int, start: bytes, verb: str) -> None:
    is_binary = start.startswith((NPY, _PARQUET, _ZIP))
    limit, kind = (MAX_ARRAY_BYTES, "arrays") if is_binary else (MAX_TEXT_BYTES, "text or sheets")
    if length > limit:
        fault = f"it {verb} more than {limit // 2**20:,} MiB, the limit for {kind}"
        raise refusal(path, fault, "use fewer cities")
