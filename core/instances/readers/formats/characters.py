"""From bytes to plain characters, whatever the encoding and the line ends."""

import codecs
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOK_ALIKES = {
    **dict.fromkeys("\ufeff\u200b\u200e\u200f", ""),  # invisible marks
    **dict(zip("０１２３４５６７８９．", "0123456789.", strict=True)),
}


class Text:
    """A file's text. Of a long one in UTF-8, the `path`, only the `start` is held until needed."""

    def __init__(
        self, start: bytes, path: Path | None = None, read: Callable[[], bytes] = bytes
    ) -> None:
        self.path, self._read = path, read
        self.start = _trimmed(plain(decoded(start)))

    @cached_property
    def whole(self) -> str:
        return _trimmed(plain(decoded(self._read()))) if self.path else self.start


def plain(text: str) -> str:
    """Replace other line ends, and what only looks like the signs of a number."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    for look_alike, usual in _LOOK_ALIKES.items():
        text = text.replace(look_alike, usual)
    return re.sub(r"[−–－](?=[\d.,])", "-", text)  # a dash in a name stays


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


def _trimmed(text: str) -> str:
    return text.rstrip("\x00\x1a \t\n")  # padding, and the end-of-file mark of DOS
