"""What the user says about a table, where the table itself leaves a doubt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from antjam.core.errors import InputError
from antjam.core.instances.limits import quoted
from antjam.core.instances.readers.table import Row, Table

Part = TypeVar("Part")

LAYOUTS = ("coordinates", "matrix", "edges")
AXIS_ROLES = ("x", "y", "z", "latitude", "longitude", "name")
EDGE_ROLES = ("from", "to", "cost", "period")
_ROLES = (*AXIS_ROLES, *EDGE_ROLES, "sheet")
_ALIASES = {"lat": "latitude", "lon": "longitude", "lng": "longitude"}
_WHOLE_SETS = [{"x", "y"}, {"x", "y", "z"}, {"latitude", "longitude"}, {"from", "to"}, set()]


@dataclass(frozen=True)
class Hints:
    """`columns` gives a role's column by its name, or by its number from 1."""

    layout: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    for_replay: bool = False

    @classmethod
    def checked(cls, layout: object, columns: object, *, for_replay: bool = False) -> "Hints":
        key = cls(for_replay=for_replay).key
        layouts, roles = (LAYOUTS[1:], _ROLES[6:]) if for_replay else (LAYOUTS, _ROLES)
        if layout is not None and layout not in layouts:
            raise InputError(f'{key}.layout is "{layout}"; it must be {", ".join(layouts)} or null')
        if not isinstance(columns, Mapping | None):
            raise InputError(f"{key}.columns is {columns!r}; write it as {{from: a, to: b}}")
        given = {_ALIASES.get(str(k), str(k)): column for k, column in (columns or {}).items()}
        for role, column in given.items():
            if role not in roles or type(column) not in (str, int):
                raise InputError(
                    f"{key}.columns has {role}: {column}; give a column's name or number for "
                    f"any of {', '.join(roles)}"
                )
        if given.keys() - {"name", "cost", "period", "sheet"} not in _WHOLE_SETS:
            raise InputError(
                f"{key}.columns names {', '.join(given)}; it needs x and y, latitude and "
                "longitude, or from and to, and only one of these pairs"
            )
        hints = cls(None if layout is None else str(layout), given, for_replay)
        if not any(map(hints.allow, LAYOUTS)):
            raise InputError(f"{key}.columns names {', '.join(given)}, which no such table has")
        return hints

    @property
    def key(self) -> str:
        return "params.replay" if self.for_replay else "cities"

    def allow(self, layout: str) -> bool:
        """Whether a table may be read in this layout."""
        foreign = {
            "coordinates": EDGE_ROLES,
            "matrix": (*AXIS_ROLES, "from", "period"),  # `cost` may name one of several
            "edges": AXIS_ROLES,
        }[layout]
        is_excluded = self.for_replay and layout == "coordinates"
        return self.layout in (None, layout) and not (is_excluded or self.columns.keys() & foreign)

    def override(self, **columns: str | int) -> str:
        """Write the override that gives these columns, for a message."""
        pairs = (f"{role.rstrip('_')}: {_as_typed(name)}" for role, name in columns.items())
        return f"'{self.key}.columns={{{', '.join(pairs)}}}'"

    def located(self, table: Table) -> tuple[Row | None, dict[str, int]]:
        """Return the header with the given names, if any are given, and each role's column."""
        given = {role: name for role, name in self.columns.items() if role != "sheet"}
        names = {name.casefold() for name in given.values() if isinstance(name, str)}
        header = max(table.sample, key=lambda row: len(names & {c.casefold() for c in row.cells}))
        cells = table.column_names(header) if names else []
        found: dict[str, int] = {}
        for role, name in given.items():
            if isinstance(name, int):
                places = [name - 1] if 0 < name <= table.width else []
            else:
                places = [at for at, cell in enumerate(cells) if cell == name]
                places = places or [
                    at for at, c in enumerate(cells) if c.casefold() == name.casefold()
                ]
            if len(places) != 1 or places[0] in found.values():
                raise InputError(
                    f"{table.at(header.line)}: {self.key}.columns has {role}: {name}, which is not "
                    f"one column of its own among {', '.join(map(quoted, header.cells[:12]))}"
                )
            found[role] = places[0]
        return header if names else None, found

    def chosen(
        self, place: str, parts: Mapping[str, Part], noun: str, role: str
    ) -> tuple[str, Part]:
        """Pick one of a file's sheets or arrays. Only the user can choose among several."""
        wanted = self.columns.get(role) if len(parts) > 1 or role in self.columns else None
        names: Sequence[str] = list(parts)
        if wanted is not None:
            names = [name for name in parts if name.casefold() == str(wanted).casefold()]
        if len(names) != 1:
            found = " and ".join(map(quoted, list(parts)[:12]))
            asked = "" if wanted is None else f", but no {quoted(str(wanted))}"
            raise InputError(
                f"{place} holds the {noun}s {found}{asked}; choose one, as with "
                f"{self.override(**{role: next(iter(parts))})}"
            )
        return names[0], parts[names[0]]


def _as_typed(name: str | int) -> str:
    """Write a column so that neither the shell nor the parser of overrides acts on it."""
    if isinstance(name, int) or name.isidentifier():
        return str(name)
    return quoted(name).replace("'", "'\\''")
