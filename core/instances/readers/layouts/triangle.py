"""One triangle of symmetric costs: lower or upper, with or without its diagonal and names."""

import numpy as np

from antjam.core.instances.readers.layouts.square import Square, are_ids, are_unlike
from antjam.core.instances.readers.notation import counts_up, is_blank, is_cost, roughly
from antjam.core.instances.readers.table import Packed

_LIKE_IDS = "its first numbers look like ids, but are taken as costs; put 0 on the diagonal to tell"


def find_triangle(rows: list[Packed]) -> Square | None:
    """Go up from the last row while each has one cost more, or one fewer, than that below it."""
    has_words = any(not (is_cost(row.first) or is_blank(row.first)) for row in rows[-2:])
    for labelled in (True,) if has_words else (True, False) if _has_ids(rows) else (False,):
        sides: list[Packed] = []
        for side in (_side(row, labelled) for row in reversed(rows)):
            steps = [sides[1].width - sides[0].width] if sides[1:] else [1, -1]
            if side is None or (sides and side.width - sides[-1].width not in steps):
                break
            sides.append(side)
        sides.reverse()
        tops = [counts_up(side.cells) for side in sides[:2]]
        if tops == [True, False] and sides[0].width >= 4 - sides[0].text.startswith("0"):
            del sides[0]  # the columns' numbers
        above = rows[: len(rows) - len(sides)]
        if _is_whole(sides, above):
            return _squared(sides, list(filter(None, above[-1].cells)) if above else [])
    return None


def _has_ids(rows: list[Packed]) -> bool:
    """Ids beside the costs would pass for the costs to a first city, so they need evidence."""
    last = rows[-5:] if rows[5:] else rows[len(rows) > 3 :]
    if len(firsts := [row.first for row in last]) < 2 or not are_ids(firsts):
        return False
    if all(not all(map(is_blank, row.cells[1:])) for row in rows[-1:] + rows[:2]):  # no tip
        return True
    others = [cell for row in last for cell in row.cells[1:20] if is_cost(cell) and cell != "0"]
    if others and are_unlike(roughly(firsts), roughly(others)):
        return True
    is_counted = counts_up(firsts) and (len(rows) >= 5 or counts_up(rows[0].cells[-2:]))
    return is_counted and rows[-1].last != "0"


def _side(row: Packed, labelled: bool) -> Packed | None:
    """Keep a row's costs, without the blanks at their ends, and as `first` its label, if any."""
    label, cells = (row.first, row.cells[1:]) if labelled else ("", row.cells)
    filled = [at for at, cell in enumerate(cells) if not is_blank(cell)]
    cells = cells[filled[0] : filled[-1] + 1] if filled else []
    if (labelled and not label) or (cells and 2 * sum(map(is_cost, cells[:20])) <= len(cells[:20])):
        return None
    return Packed(row.line, len(cells), label, "", "\n".join(cells))


def _is_whole(sides: list[Packed], above: list[Packed]) -> bool:
    """The shortest row has one cost or none, and what stands above is no part of the costs."""
    widths, labels = [side.width for side in sides], {side.first for side in sides}
    numbers = (list(filter(is_cost, row.cells)) for row in above)
    is_below_titles = all(len({*found} - labels) < 2 or counts_up(found) for found in numbers)
    return len(sides) > 1 and min(widths) <= 1 < max(widths) and is_below_titles


def _squared(sides: list[Packed], header: list[str]) -> Square:
    """Move each row's costs into their columns, and leave the other half empty."""
    is_lower, filled = sides[0].width < sides[1].width, [side for side in sides if side.width]
    has_diagonal = len(filled) == len(sides) and _has_diagonal(filled, 1 if is_lower else -1)
    size = len(filled) + (not has_diagonal)
    tip = [sides[0 if is_lower else -1]._replace(text="", width=0)] * (not has_diagonal)
    rows = [
        Packed.of(side.line, [""] * (0 if is_lower else size - max(side.width, 1)) + side.cells)
        for side in ([*tip, *filled] if is_lower else [*filled, *tip])
    ]
    # Without its diagonal, one city has a column but no row, as when R prints a `dist`.
    names = [side.first for side in sides] if sides[0].first else header
    if sides[0].first and len(names) < size:
        rowless = [name for name in header[-size:] if name not in names][-1:]
        names = [*rowless, *names] if is_lower else [*names, *rowless]
    kind = "lower triangle" if is_lower else "upper triangle"
    kind += " with its diagonal" if has_diagonal else " without its diagonal"
    # Ids on one side of a triangle without its diagonal make one that is a city larger.
    is_sure = has_diagonal or sides[0].first or not _may_have_ids(filled, is_lower=is_lower)
    names, doubt = names if len(names) == size else [], "" if is_sure else _LIKE_IDS
    return Square(rows, list(range(size)), names, doubt=doubt, triangle=kind)


def _may_have_ids(sides: list[Packed], *, is_lower: bool) -> bool:
    """Say whether the rows' first cells, or the top row, rise or are unlike the other costs."""
    others = [cell for side in sides[1:20] for cell in side.cells[1:20]]
    for ids in ([side.cell(0) for side in sides], [] if is_lower else sides[0].cells):
        if ids[2:] and are_ids(ids):
            do_rise = counts_up(ids) or (ids[4:] and ids == sorted(ids, key=float))
            if do_rise or are_unlike(roughly(ids), roughly(others)):
                return True
    return False


def _has_diagonal(sides: list[Packed], way: int) -> bool:
    """A diagonal holds one value throughout, which is no cost: 0, or one such as -1 or 9999."""
    ends = np.nan_to_num(roughly([side.cells[::way][-1] for side in sides]))
    others = (roughly(side.cells[::way][:-1]) for side in sides if side.width > 1)
    return len(set(ends)) == 1 and (ends[0] <= 0 or all(ends[0] > o.max() for o in others))
