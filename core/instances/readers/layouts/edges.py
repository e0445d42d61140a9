"""A list of edges: a row for each pair of cities, and perhaps for each period."""

import re
from collections import Counter
from itertools import pairwise
from typing import cast

import numpy as np

from antjam.core.errors import InputError
from antjam.core.instances import limits
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import MAX_VALUE, Floats, quoted, refusal
from antjam.core.instances.readers import notation, words
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts.evidence import Evidence, Fit
from antjam.core.instances.readers.layouts.pairs import Cells, Pairs, mirrored, periods_of
from antjam.core.instances.readers.notation import cost_mark, counts_up, is_measure, is_number
from antjam.core.instances.readers.table import TOO_WIDE, Column, Row, Table

_MOST_COLUMNS = 40
_MOST_UNNAMED = 6  # of columns that are tried as ends
_BY_PANDAS = re.compile(r"(index)?,0,1,2|,?(level_0)?,(level_1)?,0")
_TIME = re.compile(r".*(\d[:h]\d\d|\d ?[ap]\.?m|\d{4}-\d\d-\d\d).*|[\d.,]+h?", re.IGNORECASE)
_NO_COSTS = (words.is_numbering, words.is_naming, words.end_of, words.is_axis)


def fit(table: Table, hints: Hints) -> Fit:
    try:
        return _EdgeList(table, hints).fit()
    except InputError as error:
        return Fit(Evidence.SHAPE if hints.columns else Evidence.NONE, error)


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
        widths = Counter(len(row.cells) for row in self.rows)
        width = max([len(self.names), *widths])
        if len(self.rows) < 3 or width < 3 or (width > _MOST_COLUMNS and not self.given):
            raise self._no_ends()
        self.cells = [[row.cell(column) for row in self.rows] for column in range(width)]
        self.width = max(len(self.names), widths.most_common(1)[0][0])
        self.names = [*self.names, *[""] * (width - len(self.names))]
        taken = self.given.values()
        timed = [c for c, name in enumerate(self.names) if words.is_period(name) and c not in taken]
        self.timed = [self.given["period"]] if "period" in self.given else timed

    def fit(self) -> Fit:
        ends = [self.given.get(role, self._named(role)) for role in ("from", "to")]
        named = [(ends[0], ends[1])] if ends[0] is not None and ends[1] is not None else []
        candidates = named or self._unnamed_ends()
        labels = {column for two in candidates for column in two}
        costs = {cost for two in candidates for cost in self._cost_columns(two)}
        if not (named or costs):
            raise self._no_ends()
        labels |= {*self.timed, *(c for c in costs if not _are_numbers(self.cells[c]))}
        self.body = self.table.body(self.first_line, self.width, labels, costs - labels)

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
        if counts_up(self.cells[self._cost_columns(ends)[0]]) and not (sure and self.pairs.are_all):
            raise self._no_ends()  # that column holds ids
        if len(sure) > 1 or not (sure or self.hints.layout):
            start, end = map(self._reference, ends)
            both = self.hints.override(from_=start, to=end), self.hints.override(x=start, y=end)
            fault = "this may be a list of edges, or coordinates on a grid"
            return Fit(Evidence.SHAPE, self._refusal(0, fault, f"write {' or '.join(both)}"))
        evidence = Evidence.PATTERN if self.pairs.count > self.pairs.size else Evidence.SHAPE
        return Fit(evidence, self._read, "a list of edges")

    def _read(self) -> Contents:
        table, pairs = self.table, self.pairs
        for end in (end for end in map(self._labels, self.ends) if "" in end.texts):
            row = (end.codes == end.texts.index("")).argmax()
            raise self._refusal(row, "an edge lacks one of its two cities", "add it")
        if line := self.body.overlong_line:
            raise refusal(table.at(line), "more cells than in the rows above", TOO_WIDE)
        limits.check_size(table.place, pairs.size, matrix=True)
        period = self._period_column()
        cost = self._only([c for c in self._cost_columns(self.ends) if c != period])
        cells, periods = pairs.cells, [""]
        if period is not None:
            periods, numbers = periods_of(self._labels(period))
            limits.check_stack(table.place, (len(periods), pairs.size, pairs.size))
            cells = cells + numbers * pairs.size**2
        stack, notes = self._matrices(cost, cells, periods)
        roles = {"from": self.ends[0], "to": self.ends[1], "cost": cost, "period": period}
        titles = (f"{r} {table.title(self.names, c)}" for r, c in roles.items() if c is not None)
        notes += table.skipped(self.first_line, self.titles)
        facts = (f"edges {', '.join(titles)}", *notes)
        measure = "" if "cost" in self.given else self.names[cost]
        values, labels = (stack, tuple(periods)) if periods[1:] else (stack[0], ())
        unit = "minutes" if self._has_clock_times else words.unit_of(self.names[cost])
        return Contents(
            Rule.EXPLICIT, values, None, tuple(pairs.names), facts, labels, measure, unit=unit
        )

    def _matrices(self, cost: int, cells: Cells, periods: list[str]) -> tuple[Floats, list[str]]:
        """Put each row's cost into its cell, and say how the costs were given."""
        pairs, (costs, unit), size = self.pairs, self._numbers(cost), self.pairs.size
        self._has_clock_times = bool(unit)
        self._check_costs(cost, costs)
        stack = np.zeros((len(periods), size, size))
        stack.ravel()[cells] = costs
        listed = np.zeros(stack.shape, bool) if periods[1:] else pairs.listed[None].copy()
        if periods[1:]:
            listed.ravel()[cells] = True
        if np.count_nonzero(listed) < len(cells):
            for row in np.flatnonzero((stack.ravel()[cells] != costs) & ~pairs.loops)[:1]:
                fault = f"the edge {pairs.between(cells[row])} comes again with another cost"
                way_out = f"name a column of periods, as in {self.hints.override(period='NAME')}"
                raise self._refusal(row, fault, f"keep one, or {way_out}")
        cities = np.arange(size)
        listed[:, cities, cities], stack[:, cities, cities] = True, 0
        if listed.all():
            return stack, ["both directions", *unit]
        places = [self.table.place + f", period {quoted(name)}" * bool(name) for name in periods]
        stack = mirrored(pairs, stack, listed, places)
        return stack, ["each pair once, for both directions", *unit]

    def _named(self, role: str) -> int | None:
        """Of `origin_name` and `origin_id` take the id, since two cities may share a name."""
        columns = [c for c, name in enumerate(self.names) if words.end_of(name) == role]
        return min(columns, key=lambda c: words.is_naming(self.names[c]), default=None)

    def _unnamed_ends(self) -> list[tuple[int, int]]:
        """Ends stand side by side, and are both whole numbers or both names."""
        columns = enumerate(self.cells[:_MOST_UNNAMED])
        kinds = {at: set(map(_kind, cells)) for at, cells in columns if any(cells)}
        return [
            (b, a) if words.side_of(self.names[a]) > words.side_of(self.names[b]) else (a, b)
            for a, b in pairwise(kinds)
            if "cost" not in kinds[a] | kinds[b] and kinds[a] & kinds[b]
            if not (words.is_axis(self.names[a]) or words.is_axis(self.names[b]))
        ]

    def _cost_columns(self, ends: tuple[int, int]) -> list[int]:
        if "cost" in self.given:
            return [self.given["cost"]]
        taken = {*ends, *self.timed}
        columns = enumerate(zip(self.names, self.cells, strict=False))
        found = [at for at, column in columns if at not in taken and _may_be_cost(*column)]
        # A column that counts up numbers the rows, unless nothing else could be the cost.
        named = {column for column in found if words.is_quantity(self.names[column])}
        others = [c for c in found if c in named or not counts_up(self.cells[c])]
        return others or [column for column in found if column > max(ends)]

    def _period_column(self) -> int | None:
        """Where pairs repeat, it has about as many values as each pair has rows."""
        pairs = self.pairs
        if "period" in self.given or pairs.rows == pairs.count:
            return self.given.get("period")
        timed = [c for c, cells in enumerate(self.cells) if all(map(_TIME.fullmatch, cells))]
        for columns in (self.timed, [c for c in timed if c not in self.ends]):
            most = -(-pairs.rows // pairs.count) + 1
            few = [c for c in columns if len(set(self.cells[c])) <= most]
            if few := [column for column in few if 1 < len(self._labels(column).texts) <= most]:
                return few[0] if len(few) == 1 else None
        return None

    def _only(self, costs: list[int]) -> int:
        if len(costs) == 1:
            return costs[0]
        titles = {column: self.table.title(self.names, column) for column in costs}
        fault = " and ".join(titles.values()) + " may each be the cost"
        fault = fault if costs else "no column beside the two ends holds numbers for the cost"
        for column in (c for c in costs if not _are_numbers(self.cells[c])):
            fault += f", but {titles[column]} holds {quoted(max(self.cells[column]))}"
        example = self.hints.override(cost=self._reference(costs[0]) if costs else "NAME")
        raise self._refusal(0, fault, f"name one, as with {example}")

    def _has_empty_diagonal(self, ends: tuple[int, int], pairs: Pairs) -> bool:
        own = pairs.loops if pairs.listed.diagonal().any() else slice(0)
        diagonals = (np.nan_to_num(self._numbers(c)[0][own]) for c in self._cost_columns(ends))
        return any(not values.any() for values in diagonals)

    def _check_costs(self, column: int, costs: Floats) -> None:
        if costs.min() >= 0 and costs.max() <= MAX_VALUE:
            return
        for row in np.flatnonzero(~((costs >= 0) & (costs <= MAX_VALUE) | self.pairs.loops))[:1]:
            held, between = self.body.columns[column], self.pairs.between(self.pairs.cells[row])
            text = held.texts[held.codes[row]] if isinstance(held, Column) else f"{costs[row]:g}"
            raise limits.unusable_cost(f"{self._at(row)}: the cost {between}", text, costs[row])

    def _labels(self, column: int) -> Column:
        if not isinstance(held := self.body.columns.get(column), Column):
            labels = {*self.ends, column}
            held = self.table.body(self.first_line, self.width, labels, set()).columns[column]
        return cast("Column", held)

    def _numbers(self, column: int) -> tuple[Floats, list[str]]:
        if not isinstance(held := self.body.columns[column], Column):
            return held, []
        # The diagonal's zeros are no hint at the notation.
        codes, texts = held.codes, [t if t.strip("0") or not t else "0e0" for t in held.texts]
        mark = cost_mark(texts, self.table.separator, lambda at: self._at((codes == at).argmax()))
        return notation.to_numbers("\n".join(texts), mark).take(codes), notation.unit_of(mark)

    def _reference(self, column: int) -> str | int:
        return self.names[column] or self.table.reference(column)

    def _at(self, row: int | np.intp) -> str:
        return self.table.at(self.body.lines[int(row)])

    def _refusal(self, row: int | np.intp, fault: str, way_out: str) -> InputError:
        return refusal(self._at(row), fault, way_out)

    def _no_ends(self) -> InputError:
        fault = "no two columns list the pairs of cities, beside their costs"
        way_out = f"name them, as with {self.hints.override(from_=1, to=2, cost=3)}"
        return self.table.refusal(self.table.sample[0], fault, way_out)


def _header(rows: list[Row]) -> Row | None:
    """It names the ends, or else it is the last row before those of three cells with a cost."""
    for row in rows[:30]:
        if words.names_ends(row.cells[:_MOST_COLUMNS]) or _BY_PANDAS.fullmatch(",".join(row.cells)):
            return row
    first = next((at for at, row in enumerate(rows) if row.cells[2:] and _has_cost(row)), 0)
    return rows[first - 1] if first else None


def _kind(cell: str) -> str:
    return "id" if notation.as_id(cell).isdigit() else "cost" if is_number(cell) else "name"


def _has_cost(row: Row) -> bool:
    return any(is_number(cell) or is_measure(cell) for cell in row.cells)


def _gives_units(row: Row) -> bool:
    """The ends have no unit, so they are alike. Were it an edge, no tour would use it."""
    return bool(words.is_unit(row.cells[-1])) and row.cell(0) == row.cell(1) and not _has_cost(row)


def _are_numbers(cells: list[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > sum(not notation.is_blank(cell) for cell in cells)


def _may_be_cost(name: str, cells: list[str]) -> bool:
    """Costs that are text or missing count too, or any other numbers would take their place."""
    filled = {cell for cell in cells if not notation.is_blank(cell)}
    is_text = len(filled) > 1 and 2 * sum(map(is_measure, filled)) > len(filled)
    has_digits = len(filled) > 1 and re.search(r"\d", "".join(filled))
    is_named = words.is_quantity(name) and (has_digits or not filled)
    return bool(_are_numbers(cells) or is_text or is_named) and not any(s(name) for s in _NO_COSTS)
