"""The demands in a table of stops, and the columns that ask for more than antjam models."""

import re

from antjam.core.instances.fleet import Demands
from antjam.core.instances.limits import quoted, refusal
from antjam.core.instances.readers import notation, words
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts.header import Layout
from antjam.core.instances.readers.table import Row, Table

_DEPOT = re.compile(r"(d[eé]p[oô]t|dep[oó]sito|warehouse|lager)(\b|[_\d])", re.IGNORECASE)


def read_demands(
    table: Table, layout: Layout, rows: list[Row], hints: Hints
) -> tuple[Demands | None, tuple[str, ...]]:
    """Return them, unless they are to be drawn, and the fact of where they stand."""
    place, given = table.at(max(layout.first_line - 1, 1)), hints.located(table)[1]
    taken = {*layout.columns.values(), *given.values()}
    others = {
        column: name
        for column, name in enumerate(layout.names)
        if column not in taken and not all(notation.is_blank(row.cell(column)) for row in rows)
    }
    for name in others.values():
        if rule := words.rule_of(name):
            fault = f"the column {quoted(name)} speaks of {rule}, which antjam does not model"
            raise refusal(place, fault, "to plan without it, remove or rename the column")
    if "demand" not in given and not hints.needs_demands:
        return None, ()
    column = given["demand"] if "demand" in given else _by_name(place, others, hints)
    cells = [row.cell(column) for row in rows]
    mark = notation.decimal_mark(cells, table.separator, lambda row: table.at(rows[row].line))
    values = notation.to_numbers("\n".join(cells), mark)
    idle = (row for row, value in zip(rows, values, strict=True) if not value > 0)
    for row in [row for row in idle if any(map(_DEPOT.match, row.cells))][1:]:
        fault = f"{table.shown(row)} is a second depot, and antjam does not model several depots"
        raise table.refusal(row, fault, "keep one, or if this is a customer, rename it")

    def locate(city: int) -> tuple[str, str]:
        return f"{table.at(rows[city].line)}: stop {city + 1}", cells[city]

    return Demands(values, locate), (f"demand {table.title(layout.names, column)}",)


def _by_name(place: str, columns: dict[int, str], hints: Hints) -> int:
    """A column that says "demand" wins over one that may be it, such as "weight"."""
    ranks = {column: words.rank_as_demand(name) for column, name in columns.items()}
    best = max(ranks.values(), default=0)
    found = [column for column, rank in ranks.items() if rank == best > 0]
    if len(found) == 1:
        return found[0]
    names = [columns[column] for column in found]
    fault = f"both {' and '.join(map(quoted, names[:2]))} may hold" if found else "no column has"
    example = hints.override(
        **hints.columns, demand=next(iter(names or [*columns.values()][::-1]), 4)
    )
    way_out = f"name the column, as with {example}, or draw them with vehicles.demand_seed=0"
    raise refusal(place, f"{fault} the demands", way_out)
