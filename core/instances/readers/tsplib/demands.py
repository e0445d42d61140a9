"""What a CVRPLIB file adds to TSPLIB's: a capacity, demands and a depot."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.fleet import Demands
from antjam.core.instances.limits import MAX_VALUE, quoted, refusal
from antjam.core.instances.readers.notation import decimal_mark, to_numbers
from antjam.core.instances.readers.tsplib.keywords import Entry


def with_demands(place: str, contents: Contents, entries: dict[str, Entry]) -> Contents:
    for needed in ("CAPACITY", "DEMAND_SECTION"):
        if needed not in entries:
            raise refusal(place, f"it is a file for vehicles, but lacks its {needed}", "add it")
    entry, section = entries["CAPACITY"], entries["DEMAND_SECTION"]
    text = re.split(r"[(#\n]", entry.text.strip())[0].strip()
    if not 0 < (capacity := to_numbers(text.replace(" ", "?"), ".").item()) <= MAX_VALUE:
        raise refusal(entry.at, f"CAPACITY is {quoted(text)}", "give one number above 0")
    rows = list(islice(section.lines(), contents.size + 2))
    rows = rows[:-1] if rows and rows[-1][1] == ["-1"] else rows
    # Beside explicit weights, only the demands say whether the ids count from 0 or from 1.
    if contents.rule == Rule.EXPLICIT and any(fields[0] == "0" for _, fields in rows):
        contents = contents._replace(names=range(contents.size))
    found = [(section.at, "")] * contents.size
    for (at, fields), city in zip(rows, _cities(rows, contents.names), strict=True):
        if fields[2:] and fields[2][0] != "#":
            fault = f"{quoted(' '.join(fields))} is not a demand"
            raise refusal(at, fault, "each line needs an id and one number")
        found[city] = at, "".join(fields[1:2])
    cells = [text for _, text in found]
    values = to_numbers("\n".join(cells), decimal_mark(cells, " ", lambda city: found[city][0]))

    def locate(city: int) -> tuple[str, str]:
        return f"{found[city][0]}: city {contents.names[city]}", cells[city]

    depot = _depot(entries.get("DEPOT_SECTION"), contents.names)
    return contents._replace(demands=Demands(values, locate), capacity=capacity, depot=depot)


def _depot(section: Entry | None, ids: Sequence[object]) -> int:
    lines = islice(section.lines(), 100) if section else ()
    rows = [(at, [field]) for at, fields in lines for field in fields if field != "-1"]
    for at, fields in rows[1:]:
        fault = f"DEPOT_SECTION has a second entry, {quoted(fields[0])}"
        raise refusal(at, f"{fault}, and antjam does not model several depots", "keep one id")
    return _cities(rows, ids)[0] if rows else 0


def _cities(rows: list[tuple[str, list[str]]], ids: Sequence[object]) -> list[int]:
    """Return the city that each line starts with."""
    numbers = to_numbers("\n".join(map(str, ids)), ".").tolist()
    left, cities = dict(zip(numbers, range(len(ids)), strict=True)), []
    given = to_numbers("\n".join(fields[0] for _, fields in rows), ".") if rows else np.empty(0)
    for (at, fields), number in zip(rows, given.tolist(), strict=True):
        if number not in left:
            fault = "is listed twice" if number in numbers else "is that of no city"
            raise refusal(at, f"the id {quoted(fields[0])} {fault}", "list each city once")
        cities.append(left.pop(number))
    return cities
