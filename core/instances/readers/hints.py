"""What the user says about a table, where the table itself leaves a doubt."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from antjam.core.errors import InputError
from antjam.core.instances.limits import quoted, warn
from antjam.core.instances.readers.notation import is_value
from antjam.core.instances.readers.table import Row, Table, letters_of
from antjam.core.instances.readers.words import folded

LAYOUTS = ("coordinates", "matrix", "edges")
AXES = ("x", "y", "z", "latitude", "longitude")
AXIS_ROLES = (*AXES, "name", "demand")
EDGE_ROLES = ("from", "to", "cost", "period")
_ROLES = (*AXIS_ROLES, *EDGE_ROLES, "sheet")
_ALIASES = {"lat": "latitude", "lon": "longitude", "lng": "longitude"}
_WHOLE_SETS = [{"x", "y"}, {"x", "y", "z"}, {"latitude", "longitude"}, {"from", "to"}, set()]


@dataclass(frozen=True)
class Hints:
    """`columns` gives a role's column by its name, its number from 1, or a sheet's letters."""

    layout: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    for_replay: bool = False
    has_vehicles: bool = False
    needs_demands: bool = False
    is_for_a_route: bool = False  # which someone will drive, and not for an experiment
    service: str | None = None  # the name of a column of them
    shown_key: str = ""

    @classmethod
    def checked(cls, layout: object, columns: object, *, for_replay: bool = False) -> "Hints":
        key = cls(for_replay=for_replay).key
        layouts, roles = (
            (LAYOUTS[1:], _ROLES[len(AXIS_ROLES) :]) if for_replay else (LAYOUTS, _ROLES)
        )
        if layout is not None and layout not in layouts:
            raise InputError(f'{key}.layout is "{layout}"; it must be {", ".join(layouts)} or null')
        if not isinstance(columns, Mapping | None):
            raise InputError(f"{key}.columns is {columns!r}; write it as {{from: a, to: b}}")
        given = {_ALIASES.get(str(k), str(k)): column for k, column in (columns or {}).items()}
        for role, column in given.items():
            if role not in roles or type(column) not in (str, int):
                way_out = f"give a column's name or number for any of {', '.join(roles)}"
                raise InputError(f"{key}.columns has {role}: {column}; {way_out}")
        if given.keys() - {"name", "demand", "cost", "period", "sheet"} not in _WHOLE_SETS:
            way_out = "it needs x and y, latitude and longitude, or from and to, and only one pair"
            raise InputError(f"{key}.columns names {', '.join(given)}; {way_out}")
        hints = cls(None if layout is None else str(layout), given, for_replay)
        if not any(map(hints.allow, LAYOUTS)):
            raise InputError(f"{key}.columns names {', '.join(given)}, which no such table has")
        return hints

    def for_vehicles(self, has_vehicles: bool, needs_demands: bool) -> "Hints":
        if "demand" in self.columns and not has_vehicles:
            raise InputError(
                f"cities.columns has demand: {self.columns['demand']}, but the vehicles have no "
                "capacity; add one, as in vehicles.capacity=100"
            )
        return replace(self, has_vehicles=has_vehicles, needs_demands=needs_demands)

    def for_stops(self) -> "Hints":
        """Of the hints for two files, keep those for the table of stops."""
        columns = {role: own for role, own in self.columns.items() if role not in EDGE_ROLES}
        return replace(
            self, layout=self.layout if self.layout == "coordinates" else None, columns=columns
        )

    def for_costs(self) -> "Hints":
        """And those for the file of costs."""
        columns = {role: own for role, own in self.columns.items() if role in EDGE_ROLES}
        return Hints(None if self.layout == "coordinates" else self.layout, columns)

    @property
    def key(self) -> str:
        return self.shown_key or ("params.replay" if self.for_replay else "cities")

    def allow(self, layout: str) -> bool:
        """Whether a table may be read in this layout."""
        # In a matrix, `cost` may name one of several.
        others = {"coordinates": EDGE_ROLES, "edges": AXIS_ROLES}
        foreign = others.get(layout, (*AXIS_ROLES, "from", "period"))
        is_excluded = self.for_replay and layout == "coordinates"
        return self.layout in (None, layout) and not (is_excluded or self.columns.keys() & foreign)

    def override(self, **columns: str | int) -> str:
        """Write the override that gives these columns, for a message."""
        pairs = (f"{role.rstrip('_')}: {_as_typed(name)}" for role, name in columns.items())
        return f"'{self.key}.columns={{{', '.join(pairs)}}}'"

    @property
    def _given(self) -> dict[str, str | int]:
        return {role: name for role, name in self.columns.items() if role != "sheet"}

    def for_table(self, table: Table) -> "Hints":
        """Turn a sheet's letters into numbers, which count from the table's first column."""
        if table.margin is None or not (given := self._given):
            return self
        counts = [sum(map(is_value, row.cells)) for row in table.sample]
        rows = (row for row, n in zip(table.sample, counts, strict=True) if n < max(counts[-3:]))
        titles = {cell for row in rows for cell in row.cells}
        own = [letters_of(table.margin + column) for column in range(table.width)]
        letters = {r: str(name) for r, name in given.items() if name in own and name not in titles}
        # Numbers count as they always have, and so do names that differ only in their letter case.
        unsure = {role for role, name in given.items() if isinstance(name, int) and table.margin}
        if {*map(folded, letters.values())} <= {*map(folded, titles)}:
            unsure, letters = unsure | letters.keys(), {}
        numbers = {role: own.index(name) + 1 for role, name in letters.items()}
        hints = replace(self, columns={**self.columns, **numbers})
        taken = {role: own[at] for role, at in hints.located(table)[1].items() if role in unsure}
        if found := [f"{r}: {given[r]} is column {c}" for r, c in taken.items() if c != given[r]]:
            way_out = f"to confirm that, write {self.override(**{**self.columns, **taken})}"
            warn(table.place, f"the table starts in column {own[0]}; {', '.join(found)}; {way_out}")
        return hints

    def located(self, table: Table) -> tuple[Row | None, dict[str, int]]:
        """Return the header with the given names, if any are given, and each role's column."""
        names = {folded(name) for name in self._given.values() if isinstance(name, str)}
        rows = table.sample if names else table.sample[:1]
        header = max(rows, key=lambda row: len(names.intersection(map(folded, row.cells))))
        cells = table.column_names(header) if names else []
        found: dict[str, int] = {}
        for role, name in self._given.items():
            if isinstance(name, int):
                places = [name - 1] if 0 < name <= table.width else []
            else:
                places = [at for at, cell in enumerate(cells) if cell == name]
                places = places or [at for at, c in enumerate(cells) if folded(c) == folded(name)]
            if len(places) != 1 or places[0] in found.values():
                fault = f"{self.key}.columns has {role}: {name}, which is not one column of its own"
                among = ", ".join(map(quoted, header.cells[:12]))
                raise InputError(f"{table.at(header.line)}: {fault} among {among}")
            found[role] = places[0]
        return header if names else None, found

    def chosen(self, place: str, names: Collection[str], noun: str, role: str) -> str:
        """Pick one of a file's sheets or arrays. Only the user can choose among several."""
        wanted = self.columns.get(role)
        fitting = [name for name in names if wanted is None or folded(name) == folded(str(wanted))]
        if len(fitting) != 1:
            found = " and ".join(map(quoted, list(names)[:12]))
            asked = "" if wanted is None else f", but no {quoted(str(wanted))}"
            way_out = f"choose one, as with {self.override(**{role: next(iter(names))})}"
            raise InputError(f"{place} holds the {noun}s {found}{asked}; {way_out}")
        return fitting[0]


def _as_typed(name: str | int) -> str:
    """Write a column so that neither the shell nor the parser of overrides acts on it."""
    if isinstance(name, int) or name.isidentifier():
        return str(name)
    return quoted(name).replace("'", "'\\''")
