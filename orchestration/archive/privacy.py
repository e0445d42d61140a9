"""What must not leave with an archive: the credentials in URIs, and paths in a home folder."""

import os
import re
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from antjam.orchestration.output import redact

# Anybody's, since the runs may come from a cluster. JSON doubles a backslash.
_USUAL = [r"/(?:home|Users)/[\w.@-]+", r"[A-Za-z]:\\+Users\\+[\w.-]+"]


def scrubbed(text: str) -> str:
    return re.sub(_homes(), "~", redact(text))


def is_private(data: bytes) -> bool:
    return scrubbed(text := data.decode(errors="replace")) != text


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


def _homes(after: str = r"(?<![\w.~-])") -> str:
    home = os.path.expanduser("~")  # noqa: PTH111 (it never raises)
    own = [re.escape(path) for path in {home, os.path.realpath(home)} if len(path) > 1]
    return rf"{after}(?:{'|'.join([*sorted(own, key=len, reverse=True), *_USUAL])})(?![\w-])"
