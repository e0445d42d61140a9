"""Demands and service times in a table of stops, and columns that antjam does not model."""

import shlex
from collections.abc import Iterator, Sequence

from antjam.core.instances.fleet import Demands
from antjam.core.instances.limits import quoted, refusal, warn
from antjam.core.instances.readers import notation, words
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts.header import Layout
from antjam.core.instances.readers.table import Row, Table

_YES = ("1", "true", "yes", "y", "x")
_MINUTES = {"seconds": 1 / 60, "minutes": 1, "hours": 60}


def read_demands(
    table: Table, layout: Layout, rows: list[Row], names: Sequence[str], hints: Hints
) -> tuple[Demands | None, tuple[str, ...]]:
    """Return them, and the fact of where they stand. If they are to be drawn, there may be none."""
    place, given = table.at(max(layout.first_line - 1, 1)), hints.located(table)[1]
    others = _other_columns(table, layout, rows, hints)
    for fault in _unmodelled(others):
        raise refusal(place, fault, "to plan without it, remove or rename the column")
    column = given["demand"] if "demand" in given else _by_name(place, others, hints)
    if column is None:
        return None, ()
    demands = _column(table, rows, names, column)
    depots = _marked_as_depots(layout, rows, [not value > 0 for value in demands.values])
    for row in (rows[at] for at in depots[1:]):
        fault = f"{table.shown(row)} is a second depot, and antjam does not model several depots"
        raise table.refusal(row, fault, "keep one, or if this is a customer, rename it")
    fact = f"demand {table.title(layout.names, column)}"
    return demands._replace(marked=next(iter(depots), None)), (fact,) * hints.needs_demands


def warn_of_ignored(table: Table, layout: Layout, rows: list[Row], hints: Hints) -> None:
    others = _other_columns(table, layout, rows, hints)
    for fault in _unmodelled(others):
        warn(table.place, f"{fault}; the route takes no account of it")
    for name in () if hints.service else filter(words.is_service, others.values()):
        way_out = f"if it holds the time spent at each stop, add {shlex.quote(f'service={name}')}"
        warn(table.place, f"the column {quoted(name)} is not used; {way_out}")


def _other_columns(table: Table, layout: Layout, rows: list[Row], hints: Hints) -> dict[int, str]:
    taken = {*layout.columns.values(), *hints.located(table)[1].values()}
    return {
        column: name
        for column, name in enumerate(layout.names)
        if column not in taken and not all(notation.is_blank(row.cell(column)) for row in rows)
    }


def _unmodelled(columns: dict[int, str]) -> Iterator[str]:
    for name in columns.values():
        if rule := words.rule_of(name):
            yield f"the column {quoted(name)} speaks of {rule}, which antjam does not model"


def read_service(
    table: Table, layout: Layout, rows: list[Row], names: Sequence[str], name: str
) -> tuple[Demands, str]:
    """Return the minutes, and the fact of where they stand and in which unit."""
    found = [at for at, own in enumerate(layout.names) if words.folded(own) == words.folded(name)]
    if len(found) != 1:
        among = ", ".join(map(quoted, layout.names[:12])) or "none"
        fault = f"service is {quoted(name)}, which is neither minutes nor one of its columns"
        raise refusal(table.place, fault, f"these are {among}")
    unit = own if (own := words.unit_of(name)) in _MINUTES else "minutes"
    service = _column(table, rows, names, found[0])
    fact = f"service {table.title(layout.names, found[0])}, in {unit}"
    return service._replace(values=service.values * _MINUTES[unit]), fact


def _column(table: Table, rows: list[Row], names: Sequence[str], column: int) -> Demands:
    cells = [row.cell(column) for row in rows]
    mark = notation.decimal_mark(cells, table.separator, lambda row: table.at(rows[row].line))

    def locate(city: int) -> tuple[str, str]:
        stop = quoted(names[city]) if names else city + 1
        return f"{table.at(rows[city].line)}: stop {stop}", cells[city]

    return Demands(notation.to_numbers("\n".join(cells), mark), locate)


def _by_name(place: str, columns: dict[int, str], hints: Hints) -> int | None:
    """A column that says "demand" wins over one that may be it, such as "weight"."""
    ranks = {column: words.rank_as_demand(name) for column, name in columns.items()}
    best = max(ranks.values(), default=0)
    found = [column for column, rank in ranks.items() if rank == best > 0]
    if len(found) == 1 or not hints.needs_demands:
        return next(iter(found), None)
    names = [columns[column] for column in found]
    fault = f"both {' and '.join(map(quoted, names[:2]))} may hold" if found else "no column has"
    example = hints.override(
        **hints.columns, demand=next(iter(names or [*columns.values()][::-1]), 4)
    )
    way_out = f"name the column, as with {example}, or draw them with vehicles.demand_seed=0"
    raise refusal(place, f"{fault} the demands", way_out)


def _marked_as_depots(layout: Layout, rows: list[Row], are_idle: list[bool]) -> list[int]:
    """Find the rows that a column calls a depot, if it calls none so that has a demand."""
    found: set[int] = set()
    for column in range(min(layout.width, 50)):
        is_flag = words.words_of(Row(0, layout.names).cell(column)) == ["is", "depot"]
        cells = (row.cell(column) for row in rows)
        marked = [
            at for at, c in enumerate(cells) if words.is_depot(c) or (is_flag and c.lower() in _YES)
        ]
        found.update(marked if all(are_idle[at] for at in marked) else ())
    return sorted(found)
