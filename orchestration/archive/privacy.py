"""What must not leave with an archive: the credentials in URIs, and paths in a home folder."""

import gzip
import io
import json
import os
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from antjam.orchestration.output import redact

# Anybody's, since the runs may come from a cluster. JSON doubles a backslash.
_USUAL = [r"/(?:home|Users)/[\w.@-]+", r"[A-Za-z]:\\+Users\\+[\w.-]+"]
_WORKBOOK, _SAVED_IN = "xl/workbook.xml", re.compile(rb"<\w+:absPath [^>]*/>")
_BROKEN = OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error


def scrubbed(text: str) -> str:
    return re.sub(_homes(), "~", redact(text))


class Censor:
    """For files that must stay as they are. It knows this user's home, and those in the records."""

    def __init__(self, records: object) -> None:
        others = set(re.findall("|".join(_USUAL), json.dumps(records, ensure_ascii=False)))
        self._homes = _homes([re.escape(home.replace("\\\\", "\\")) for home in others])

    def fault_of(self, data: bytes) -> str | None:
        for text in _texts_in(data):
            if home := re.search(self._homes, text):
                return f"line {text.count(chr(10), 0, home.start()) + 1} has a home folder's path"
            if redact(text) != text:
                return "it has a URI with a credential"
        return None


def without_its_folder(data: bytes) -> bytes:
    """Excel notes in a workbook where it was saved."""
    with suppress(KeyError, *_BROKEN), zipfile.ZipFile(io.BytesIO(data)) as old:
        if _SAVED_IN.search(old.read(_WORKBOOK)):
            with zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
                for entry in old.infolist():
                    part = old.read(entry)
                    new.writestr(
                        entry, _SAVED_IN.sub(b"", part) if entry.filename == _WORKBOOK else part
                    )
            return buffer.getvalue()
    return data


def _texts_in(data: bytes) -> Iterator[str]:
    with suppress(*_BROKEN):
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as zipped:
                yield from (t for name in zipped.namelist() for t in _texts_in(zipped.read(name)))
                return
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    try:
        yield data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8")
    except UnicodeDecodeError:  # among numbers, only a long stretch of letters is text
        yield b"\n".join(re.findall(rb"[ -~]{8,}", data)).decode()


def masked(data: bytes) -> bytes:
    """Overwrite home folders in a pickle, whose texts must keep their lengths."""
    homes = _homes(after="").encode()
    return re.sub(homes, lambda match: b"/" + b"x" * (len(match[0]) - 1), data)


def scrubbed_data(value: Any) -> Any:
    if isinstance(value, dict):
        return {scrubbed(key): scrubbed_data(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(scrubbed_data, value))
    return scrubbed(value) if isinstance(value, str) else value


def scrubbed_table(table: pa.Table) -> pa.Table:
    for at, field in enumerate(table.schema):
        if field.type == pa.string() and field.name != "key":
            texts = pc.unique(table[at]).drop_null()
            if (clean := list(map(scrubbed, texts.to_pylist()))) != texts.to_pylist():
                table = table.set_column(
                    at, field, pa.array(clean).take(pc.index_in(table[at], texts))
                )
    return table


def _homes(others: Sequence[str] = _USUAL, after: str = r"(?<![\w.~-])") -> str:
    home = os.path.expanduser("~")  # noqa: PTH111 (it never raises)
    own = [re.escape(path) for path in {home, os.path.realpath(home)} if len(path) > 1]
    return (
        rf"{after}(?:{'|'.join([*sorted(own, key=len, reverse=True), *others]) or '(?!)'})(?![\w-])"
    )
