"""A TSPLIB file taken apart into its keywords and sections."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from antjam.core.instances.limits import MAX_LINE_LENGTH, MAX_LINES, quoted, refusal

_VALUES = (
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "CAPACITY",
)
_OF_VEHICLES = ("DEMAND_SECTION", "DEPOT_SECTION")
_TOURS, _VEHICLES = ("TSP", "ATSP", "STSP"), ("CVRP", "ACVRP", "VRP")
# What a keyword or a TYPE asks for.
_NOT_MODELLED = {
    r"TIME_WINDOW\w*|\w*VRPTW\w*|RELEASE_TIME\w*": "time windows",
    r"(VEHICLES_)?(MAX_)?(DISTANCE|DURATION)|DCVRP": "a limit on a route's length",
    r"SERVICE_TIME\w*": "service times, which serve a limit on a route's length",
    r"(NUM_|MAX_)?(VEHICLES|TRUCKS)\w*": "a limit on the fleet",
    r"MDVRP\w*|(NUM_)?DEPOTS": "several depots",
}
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", *_OF_VEHICLES)
_REMARK = re.compile(
    r"NAME|COMMENTS?|DISPLAY_DATA_TYPE|AUTHOR|DATE|SOURCE|OPTIM\w+|BEST\w*|TOUR_LENGTH|LENGTH"
)
# A row of weights may start with a word for infinity on the diagonal.
_KEYWORD = re.compile(
    r"\n[^\S\n]*+(?!(?:nan|inf|infinity)\b)([a-z]\w*+)[^\S\n]*+[:=]?", re.IGNORECASE
)
_CHUNK = 2**20


class Entry(NamedTuple):
    """A keyword's line, and the text from behind the keyword up to the next one."""

    place: str
    line: int
    text: str

    @property
    def at(self) -> str:
        return f"{self.place}, line {self.line}"

    @property
    def word(self) -> str:
        """The value, without any remark behind it."""
        match = re.match(r"\s*([^\s(]{0,60})", self.text)
        return match[1].upper() if match else ""

    def lines(self) -> Iterator[tuple[str, list[str]]]:
        """Yield the place and the first fields of each line that is not blank."""
        line, seen = self.line, 0
        for match in re.finditer(r"\S.*", self.text):
            line += self.text.count("\n", seen, match.start())
            seen = match.start()
            yield f"{self.place}, line {line}", match[0][:MAX_LINE_LENGTH].split(None, 8)

    def chunks(self) -> Iterator[str]:
        """Yield all fields, one to a line, in pieces that are small enough to split."""
        for piece in re.finditer(rf"(?s).{{1,{_CHUNK}}}\S*", self.text):
            if fields := piece[0].split():
                yield "\n".join(fields)

    def field(self, index: int) -> tuple[int, str]:
        """Return the line and the text of a field, for a message."""
        match = re.compile(rf"(?:\s*+\S++){{{index}}}+\s*+(\S*)").match(self.text)
        assert match
        return self.line + self.text.count("\n", 0, match.start(1)), match[1]


def split_entries(place: str, text: str) -> dict[str, Entry]:
    """Return the keywords that matter, in capitals. Refuse those that antjam cannot honour."""
    text = re.sub(r"\n[ \t]*+(?:[#%]|```).*", "\n", "\n" + text)
    entries: dict[str, Entry] = {}
    unsupported = end = None
    for key, entry in _keywords(place, text):
        has_data = not entries.keys().isdisjoint(_SECTIONS)
        if has_data and (key == "TOUR_SECTION" or (key, entry.word) == ("TYPE", "TOUR")):
            continue  # a solution, which changes nothing in the problem
        if end and key.endswith("_SECTION"):
            raise refusal(end.at, "more sections follow EOF", "keep one instance")
        if key == "EOF" or (end and (key not in _VALUES or key in entries)):
            end = end or entry
            continue
        if key in _VALUES or _REMARK.fullmatch(key):
            _check_nothing_in(Entry(place, entry.line + 1, entry.text.partition("\n")[2]))
        if key in entries and (key in _SECTIONS or entries[key].word != entry.word):
            raise refusal(entry.at, f"{key} is given twice", "keep one")
        is_empty = key.endswith("_SECTION") and entry.text.strip() in ("", "-1")
        if key in _VALUES or (key in _SECTIONS and not (is_empty and key in _OF_VEHICLES)):
            entries[key] = entry
        elif not (unsupported or is_empty or _REMARK.fullmatch(key)):
            way_out = "remove it, and any data under it, to solve the problem without it"
            unsupported = refusal(entry.at, _unsupported(key), way_out)
    if (kind := entries.get("TYPE")) and kind.word not in _TOURS + _VEHICLES:
        raise refusal(kind.at, f"TYPE {_unsupported(kind.word)}", "give TSP, ATSP or CVRP")
    if unsupported:
        raise unsupported
    for key in ("CAPACITY", *_OF_VEHICLES):
        if key in entries and not has_vehicles(entries):
            fault = f"{quoted(key)} is not supported in a file of this TYPE"
            raise refusal(entries[key].at, fault, 'write "TYPE : CVRP", or remove it and its data')
    return entries


def has_vehicles(entries: dict[str, Entry]) -> bool:
    return entries["TYPE"].word in _VEHICLES if "TYPE" in entries else "DEMAND_SECTION" in entries


def _unsupported(word: str) -> str:
    meant = (
        f": antjam does not model {t}" for p, t in _NOT_MODELLED.items() if re.fullmatch(p, word)
    )
    return f"{quoted(word)} is not supported{next(meant, '')}"


def _keywords(place: str, text: str) -> Iterator[tuple[str, Entry]]:
    before, *pieces = _KEYWORD.split(text, MAX_LINES)
    if len(pieces) == 2 * MAX_LINES:
        raise refusal(place, f"it has {MAX_LINES:,} lines of keywords or more", "keep one instance")
    _check_nothing_in(Entry(place, 0, before))
    line = before.count("\n") + 1
    for key, rest in zip(pieces[::2], pieces[1::2], strict=True):
        yield key.upper(), Entry(place, line, rest)
        line += rest.count("\n") + 1


def _check_nothing_in(entry: Entry) -> None:
    for at, fields in entry.lines():
        way_out = "put NODE_COORD_SECTION or EDGE_WEIGHT_SECTION on the line above the data"
        raise refusal(at, f"{quoted(' '.join(fields))} stands outside any section", way_out)
