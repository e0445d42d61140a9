"""A list of edges: a row for each pair of cities, and perhaps for each period."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import MAX_VALUE, check_size, check_stack, quoted, unusable_cost
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers import words
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts.evidence import Evidence, Fit, skipped
from antjam.core.instances.readers.layouts.pairs import Pairs, fill, periods_of
from antjam.core.instances.readers.notation import (
    as_id,
    counts_up,
    decimal_mark,
    is_blank,
    is_measure,
    is_number,
    to_numbers,
)
from antjam.core.instances.readers.order import is_time
from antjam.core.instances.readers.table import Body, Column, Row, Table

_MOST_COLUMNS = 40
_MOST_UNNAMED = 6  # of columns that are tried as ends
_BY_PANDAS = re.compile(r"(index)?,0,1,2|,?(level_0)?,(level_1)?,0")
_NO_COSTS = (words.is_numbering, words.is_naming, words.end_of, words.is_axis)


def fit(table: Table, hints: Hints) -> Fit:
    try:
        return _EdgeList(table, hints).fit()
    except InputError as error:
        return Fit.broken(Evidence.SHAPE if hints.columns else Evidence.NONE, error)


class _EdgeList:
    def __init__(self, table: Table, hints: Hints) -> None:
        self.table, self.hints = table, hints
        named, self.given = hints.located(table)
        header = named or _header(table.sample)
        self.names = table.column_names(header) if header else []
        self.first_line = header.line + 1 if header else 1
        self.rows = [r for r in table.sample if r.line >= self.first_line and not r.is_no_edge]
        if header and self.rows and _gives_units(self.rows[0]):
            self.first_line = self.rows.pop(0).line + 1
        self.titles = len(table.sample) - len(self.rows) - bool(header)
        width = max((len(row.cells) for row in self.rows), default=0)
        width = max(width, len(self.names))
        if len(self.rows) < 3 or width < 3 or (width > _MOST_COLUMNS and not self.given):
            raise self._no_ends()
        self.cells = [[row.cell(column) for row in self.rows] for column in range(width)]
        widths = Counter(len(row.cells) for row in self.rows)
        self.width = max(len(self.names), widths.most_common(1)[0][0])
        self.names = [*self.names, *[""] * (width - len(self.names))]

    def fit(self) -> Fit:
        ends = [self.given.get(role, self._named(role)) for role in ("from", "to")]
        named = [(ends[0], ends[1])] if ends[0] is not None and ends[1] is not None else []
        candidates = named or self._unnamed_ends()
        labels = {column for two in candidates for column in two}
        costs = {cost for two in candidates for cost in self._cost_columns(two)}
        if not (named or costs):
            raise self._no_ends()
        labels |= {*self._period_columns(), *(c for c in costs if not _are_numbers(self.cells[c]))}
        self.body = self._body(labels, costs - labels)

        found = {two: Pairs(*map(self._labels, two)) for two in candidates}
        if not named:
            found = {two: p for two, p in found.items() if p.are_most and self._cost_columns(two)}
            return self._unnamed_fit(found)
        ((self.ends, self.pairs),) = found.items()
        is_sure = self.pairs.are_most and (costs or self.pairs.count > self.pairs.size)
        return Fit(Evidence.BOTH if is_sure else Evidence.SHAPE, self._read, "a list of edges")

    def _unnamed_fit(self, found: dict[tuple[int, int], Pairs]) -> Fit:
        """Points on a grid pair up as well, but what stands beside them has no empty diagonal."""
        if not found:
            raise self._no_ends()
        sure = [two for two, pairs in found.items() if self._has_empty_diagonal(two, pairs)]
        self.ends, self.pairs = (ends := (sure or list(found))[0]), found[ends]
        is_counted = counts_up(self.cells[self._cost_columns(ends)[0]])
        if is_counted and not (sure and self.pairs.are_all):
            raise self._no_ends()  # they are ids
        if len(sure) > 1 or not (sure or self.hints.layout):
            start, end = map(self._reference, ends)
            error = InputError(
                f"{self.table.at(self.rows[0].line)}: this may be a list of edges, or coordinates "
                f"on a grid; say which with {self.hints.override(from_=start, to=end)} or "
                f"{self.hints.override(x=start, y=end)}"
            )
            return Fit.broken(Evidence.SHAPE, error)
        evidence = Evidence.PATTERN if self.pairs.count > self.pairs.size else Evidence.SHAPE
        return Fit(evidence, self._read, "a list of edges")

    def _read(self) -> Problem:
        table, pairs = self.table, self.pairs
        self._check_rows()
        check_size(table.place, pairs.size, matrix=True)
        period = self._period_column()
        cost = self._only([c for c in self._cost_columns(self.ends) if c != period])
        costs, cells, periods = self._numbers(cost), pairs.cells, [""]
        if period is not None:
            periods, numbers = periods_of(self._labels(period))
            check_stack(table.place, (len(periods), pairs.size, pairs.size))
            cells = cells + numbers * pairs.size**2
        self._check_costs(cost, costs)

        def repeated(row: int) -> InputError:
            return InputError(
                f"{table.at(self.body.lines[row])}: the edge {pairs.between(cells[row])} comes "
                "again with another cost; keep one, or if a column tells periods apart, name it "
                f"as in {self.hints.override(period='NAME')}"
            )

        places = [
            f"{table.place}, period {quoted(name)}" if name else table.place for name in periods
        ]
        stack, is_half = fill(pairs, cells, costs, places, repeated)
        roles = {"from": self.ends[0], "to": self.ends[1], "cost": cost, "period": period}
        columns = ", ".join(
            f"{role} {self._title(c)}" for role, c in roles.items() if c is not None
        )
        ways = "each pair once, for both directions" if is_half else "both directions"
        facts = (f"edges {columns}", ways, *skipped(self.titles))
        measure = "" if "cost" in self.given else self.names[cost]
        values, labels = (stack, tuple(periods)) if periods[1:] else (stack[0], ())
        return Problem(Rule.EXPLICIT, values, None, tuple(pairs.names), facts, labels, measure)

    def _named(self, role: str) -> int | None:
        """Of `origin_name` and `origin_id` take the id, since two cities may share a name."""
        columns = [c for c, name in enumerate(self.names) if words.end_of(name) == role]
        columns = [column for column in columns if column < len(self.cells)]
        return min(columns, key=lambda c: words.is_naming(self.names[c]), default=None)

    def _unnamed_ends(self) -> list[tuple[int, int]]:
        """Ends stand side by side, and are both whole numbers or both names."""
        kinds = {
            at: {"id" if as_id(c).isdigit() else "cost" if is_number(c) else "name" for c in cells}
            for at, cells in enumerate(self.cells[:_MOST_UNNAMED])
            if any(cells)
        }
        return [
            (b, a) if words.side_of(self.names[a]) > words.side_of(self.names[b]) else (a, b)
            for a, b in pairwise(kinds)
            if "cost" not in kinds[a] | kinds[b] and kinds[a] & kinds[b]
            if not (words.is_axis(self.names[a]) or words.is_axis(self.names[b]))
        ]

    def _cost_columns(self, ends: tuple[int, int]) -> list[int]:
        if "cost" in self.given:
            return [self.given["cost"]]

        taken = {*ends, *self._period_columns()}
        columns = enumerate(zip(self.names, self.cells, strict=False))
        found = [at for at, column in columns if at not in taken and _may_be_cost(*column)]
        # A column that counts up numbers the rows, unless nothing else could be the cost.
        others = [
            c for c in found if words.is_quantity(self.names[c]) or not counts_up(self.cells[c])
        ]
        return others or [column for column in found if column > max(ends)]

    def _period_columns(self) -> list[int]:
        if "period" in self.given:
            return [self.given["period"]]
        named = (c for c in range(len(self.cells)) if words.is_period(self.names[c]))
        return [column for column in named if column not in self.given.values()]

    def _period_column(self) -> int | None:
        """Where pairs repeat, it has about as many values as each pair has rows."""
        pairs = self.pairs
        if "period" in self.given or pairs.rows == pairs.count:
            return self.given.get("period")
        timed = [c for c, cells in enumerate(self.cells) if all(map(is_time, cells))]
        for columns in (self._period_columns(), [c for c in timed if c not in self.ends]):
            most = -(-pairs.rows // pairs.count) + 1
            few = [c for c in columns if len(set(self.cells[c])) <= most]
            few = [column for column in few if 1 < len(self._labels(column).texts) <= most]
            if few:
                return few[0] if len(few) == 1 else None
        return None

    def _only(self, costs: list[int]) -> int:
        if len(costs) == 1:
            return costs[0]
        found = " and ".join(map(self._title, costs)) + " may each be the cost"
        found = found if costs else "no column beside the two ends holds numbers for the cost"
        for column in (c for c in costs if not _are_numbers(self.cells[c])):
            found += f", but {self._title(column)} holds {quoted(max(self.cells[column]))}"
        example = self.hints.override(cost=self._reference(costs[0]) if costs else "NAME")
        raise InputError(
            f"{self.table.at(self.rows[0].line)}: {found}; name one of numbers, as with {example}"
        )

    def _has_empty_diagonal(self, ends: tuple[int, int], pairs: Pairs) -> bool:
        own = pairs.cells % (pairs.size + 1) == 0 if pairs.listed.diagonal().any() else slice(0)
        diagonals = (np.nan_to_num(self._numbers(c)[own]) for c in self._cost_columns(ends))
        return any(not values.any() for values in diagonals)

    def _check_rows(self) -> None:
        for column in map(self._labels, self.ends):
            if "" in column.texts:
                line = self.body.lines[int((column.codes == column.texts.index("")).argmax())]
                raise InputError(f"{self.table.at(line)}: an edge lacks one of its two cities")
        if line := self.body.overlong_line:
            raise InputError(
                f"{self.table.at(line)}: more cells than in the rows above; put quotes round a "
                "name or a number that holds the separator, and give every column a name"
            )

    def _check_costs(self, column: int, costs: NDArray[np.float64]) -> None:
        if costs.min() >= 0 and costs.max() <= MAX_VALUE:
            return
        unusable = ~((costs >= 0) & (costs <= MAX_VALUE))
        unusable &= self.pairs.cells % (self.pairs.size + 1) != 0
        if unusable.any():
            row, held = int(unusable.argmax()), self.body.columns[column]
            text = held.texts[held.codes[row]] if isinstance(held, Column) else f"{costs[row]:g}"
            between = self.pairs.between(self.pairs.cells[row])
            place = f"{self.table.at(self.body.lines[row])}: the cost {between}"
            raise unusable_cost(place, text, costs[row])

    def _body(self, labels: set[int], numbers: set[int]) -> Body:
        return self.table.body(self.first_line, self.width, labels, numbers)

    def _labels(self, column: int) -> Column:
        held = self.body.columns.get(column)
        if not isinstance(held, Column):
            held = self._body({*self.ends, column}, set()).columns[column]
        assert isinstance(held, Column)
        return held

    def _numbers(self, column: int) -> NDArray[np.float64]:
        held = self.body.columns[column]
        if not isinstance(held, Column):
            return held

        def place(code: int) -> str:
            return self.table.at(self.body.lines[int((held.codes == code).argmax())])

        # The diagonal's zeros are no hint at the notation.
        mark = decimal_mark(
            [text.strip("0") and text for text in held.texts], self.table.separator, place
        )
        return to_numbers("\n".join(held.texts), mark).take(held.codes)

    def _reference(self, column: int) -> str | int:
        return self.names[column] or column + 1

    def _title(self, column: int) -> str:
        return quoted(self.names[column]) if self.names[column] else f"column {column + 1}"

    def _no_ends(self) -> InputError:
        return InputError(
            f"{self.table.at(self.table.sample[0].line)}: no two columns list the pairs of cities, "
            f"beside their costs; name them, as with {self.hints.override(from_=1, to=2, cost=3)}"
        )


def _header(rows: list[Row]) -> Row | None:
    """It names the ends, or else it is the last row before those of three cells with a cost."""
    for row in rows[:30]:
        if words.names_ends(row.cells[:_MOST_COLUMNS]) or _BY_PANDAS.fullmatch(",".join(row.cells)):
            return row
    first = next((at for at, row in enumerate(rows) if row.cells[2:] and _has_cost(row)), 0)
    return rows[first - 1] if first else None


def _has_cost(row: Row) -> bool:
    return any(is_number(cell) or is_measure(cell) for cell in row.cells)


def _gives_units(row: Row) -> bool:
    """The ends have no unit, so they are alike. Were it an edge, no tour would use it."""
    return row.cell(0) == row.cell(1) and not _has_cost(row) and words.is_unit(row.cells[-1])


def _are_numbers(cells: list[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > sum(not is_blank(cell) for cell in cells)


def _may_be_cost(name: str, cells: list[str]) -> bool:
    """Costs that are text or missing count too, or any other numbers would take their place."""
    filled = {cell for cell in cells if not is_blank(cell)}
    is_text = len(filled) > 1 and 2 * sum(map(is_measure, filled)) > len(filled)
    has_digits = len(filled) > 1 and re.search(r"\d", "".join(filled))
    is_named = words.is_quantity(name) and (has_digits or not filled)
    return bool(_are_numbers(cells) or is_text or is_named) and not any(s(name) for s in _NO_COSTS)
