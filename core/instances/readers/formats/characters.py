"""From bytes to plain characters, whatever the encoding and the line ends."""

import codecs
import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from antjam.core.instances.limits import quoted, refusal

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
# Western words have few accents in a row, and no signs before their letters.
_GARBLED = re.compile(
    r"([^\0-~])(?!\1)[^\0-~]{3}|(?<![a-zA-Z])[À-ÿ]{3}(?![a-zA-Z])|\ufffd|[£³¹¥¯¼¾ƒ†‡ˆ‰˜¤¦¨¬¸][^\W\d]"
)


class Text:
    """A file's text. Of a long one in UTF-8, the `path`, only the `start` is held until needed."""

    def __init__(self, start: bytes, path: Path | None = None) -> None:
        self.path, self._is_code_page = path, False
        self.start = self._text_of(start)

    @cached_property
    def whole(self) -> str:
        return self._text_of(self.path.read_bytes()) if self.path else self.start

    def check_encoding(self, place: str, texts: Iterable[object]) -> None:
        """Refuse pieces of the text that the Western code page has garbled."""
        for text in filter(_GARBLED.search, map(str, texts if self._is_code_page else ())):
            fault = f"its encoding is not UTF-8, and the Western code page gives {quoted(text)}"
            raise refusal(place, fault, 'save it as UTF-8 (in Excel, as "CSV UTF-8")')

    def _text_of(self, data: bytes) -> str:
        text, self._is_code_page = _decoded(data)
        return plain(text).rstrip("\x00\x1a \t\n")  # padding, and the end-of-file mark of DOS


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
    """Decode by the byte-order mark, by UTF-16's zero bytes, as UTF-8, or as Western text."""
    return _decoded(data)[0]


def _decoded(data: bytes) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if encoding or abs(even - odd) > len(data[:200]) / 4:
        return data.decode(encoding or f"utf-16-{'be' if even > odd else 'le'}", "replace"), False
    try:
        return data.decode(), False
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True
