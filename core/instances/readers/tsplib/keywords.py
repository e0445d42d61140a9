"""A TSPLIB file taken apart into its keywords and sections."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_LINE_LENGTH, MAX_LINES, quoted

_VALUES = ("TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE")
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")
_REMARK = re.compile(
    r"NAME|COMMENTS?|DISPLAY_DATA_TYPE|AUTHOR|DATE|SOURCE|OPTIM\w+|BEST\w*|TOUR_LENGTH|LENGTH"
)
# A row of weights may start with a word for infinity on the diagonal.
_KEYWORD = re.compile(
    r"\n[^\S\n]*+(?!(?:nan|inf|infinity)\b)([a-z]\w*+)[^\S\n]*+[:=]?", re.IGNORECASE
)
_SPACE = re.compile(r"\s")
_CHUNK = 2**20


class Entry(NamedTuple):
    """A keyword's line, and the text from behind the keyword up to the next one."""

    line: int
    text: str

    @property
    def word(self) -> str:
        """The value, without any remark behind it."""
        match = re.match(r"\s*([^\s(]{0,60})", self.text)
        return match[1].upper() if match else ""

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the number and the first fields of each line that is not blank."""
        line, seen = self.line, 0
        for match in re.finditer(r"\S.*", self.text):
            line += self.text.count("\n", seen, match.start())
            seen = match.start()
            yield line, self.text[seen : min(match.end(), seen + MAX_LINE_LENGTH)].split(None, 8)

    def chunks(self) -> Iterator[str]:
        """Yield all fields, one to a line, in pieces that are small enough to split."""
        start = 0
        while start < len(self.text):
            space = _SPACE.search(self.text, start + _CHUNK)
            end = space.start() if space else len(self.text)
            if fields := self.text[start:end].split():
                yield "\n".join(fields)
            start = end

    def field(self, index: int) -> tuple[int, str]:
        """Return the line and the text of a field, for a message."""
        match = re.compile(rf"(?:\s*+\S++){{{index}}}+\s*+(\S*)").match(self.text)
        assert match
        return self.line + self.text.count("\n", 0, match.start(1)), match[1]


def split_entries(place: str, text: str) -> dict[str, Entry]:
    """Return the keywords that matter, in capitals. Refuse those that antjam cannot honour."""
    text = re.sub(r"\n[ \t]*+(?:[#%]|```).*", "\n", "\n" + text)
    entries: dict[str, Entry] = {}
    unsupported: tuple[str, int] | None = None
    line = seen = end = 0
    match = _KEYWORD.search(text)
    _check_nothing_in(place, Entry(0, text[: match.start() if match else None]))
    for _ in range(MAX_LINES):
        if match is None:
            break
        line += text.count("\n", seen, match.end())
        seen, key = match.end(), match[1].upper()
        match = _KEYWORD.search(text, seen)
        entry = Entry(line, text[seen : match.start() if match else None])
        has_data = not entries.keys().isdisjoint(_SECTIONS)
        if has_data and (key == "TOUR_SECTION" or (key, entry.word) == ("TYPE", "TOUR")):
            continue  # a solution, which changes nothing in the problem
        if end and key.endswith("_SECTION"):
            raise InputError(f"{place}, line {end}: more sections follow EOF; keep one instance")
        if key == "EOF" or (end and (key not in _VALUES or key in entries)):
            end = end or line
            continue
        if key in _VALUES or _REMARK.fullmatch(key):
            _check_nothing_in(place, Entry(line + 1, entry.text.partition("\n")[2]))
        if key in _VALUES or key in _SECTIONS:
            if key in entries and (key in _SECTIONS or entries[key].word != entry.word):
                raise InputError(
                    f"{place}, line {line}: {key} is given twice, first on line "
                    f"{entries[key].line}; keep one"
                )
            entries[key] = entry
        elif not _REMARK.fullmatch(key) and not _is_empty_section(key, entry):
            unsupported = unsupported or (key, line)
    else:
        raise InputError(f"{place} has more than {MAX_LINES:,} lines of keywords")

    kind = entries.get("TYPE")
    if kind and kind.word not in ("TSP", "ATSP", "STSP"):
        raise InputError(
            f"{place}, line {kind.line}: TYPE {quoted(kind.word)} is not supported; "
            "antjam solves TSP and ATSP"
        )
    if unsupported:
        key, line = unsupported
        raise InputError(
            f"{place}, line {line}: {quoted(key)} is not supported; remove it, and any data under "
            "it, to solve the plain travelling salesman problem"
        )
    return entries


def _is_empty_section(key: str, entry: Entry) -> bool:
    return key.endswith("_SECTION") and entry.text.strip() in ("", "-1")


def _check_nothing_in(place: str, entry: Entry) -> None:
    for line, fields in entry.lines():
        raise InputError(
            f"{place}, line {line}: {quoted(' '.join(fields))} stands outside any section; "
            "put NODE_COORD_SECTION or EDGE_WEIGHT_SECTION on the line above the data"
        )
