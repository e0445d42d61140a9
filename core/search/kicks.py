"""A step of iterated local search: a double bridge, and a descent from its ends."""

import numpy as np

from antjam.core.compiling.jit import inlined, int64
from antjam.core.compiling.records import Record
from antjam.core.draws import below
from antjam.core.search.chains import ALL, Chains, descend, wake
from antjam.core.search.guide import Guide, weight_of
from antjam.core.search.splice import (
    KICK,
    MOST_STRETCHES,
    Splice,
    beside,
    city_at,
    go_back,
    locate,
    mark,
    reorder,
    tidy,
    wrapped,
)

_TRIED_EDGES = 3  # the first cut is at the poorest of so many


@inlined
def bridge(
    chains: Chains, guide: Guide, random: Record, params: Record, allowed: float, least: float
) -> float:
    """Keep the result if it adds no more than is `allowed`, and return what was added."""
    splice, loss = chains.splice, 0.0
    tidy(splice, int64(MOST_STRETCHES // 4))
    mark(splice, int64(KICK))
    cuts = _cuts(splice, guide, random, params.kick_reach)
    for k in range(4):
        j = city_at(splice, cuts[k])
        i = beside(splice, j, int64(-1))
        loss += weight_of(guide, i, city_at(splice, cuts[k ^ 2])) - weight_of(guide, i, j)
        wake(chains, i)
        wake(chains, j)
    splice.state.looked_up += 8 + 2 * _TRIED_EDGES
    reorder(splice, cuts[0], cuts[1], cuts[2], cuts[3])

    loss -= descend(chains, guide, params.depth, loss, least, int64(ALL))[0]
    if loss <= allowed:
        return loss
    go_back(splice, int64(KICK))
    return 0.0


@inlined
def _cuts(splice: Splice, guide: Guide, random: Record, reach: int) -> tuple[int, int, int, int]:
    """Return four rising places, near one another along the tour or, as often, among neighbours."""
    size, city, poorest = len(splice.base), int64(0), -np.inf
    for _ in range(_TRIED_EDGES):
        j = below(random, size)
        i = beside(splice, j, int64(-1))
        excess = weight_of(guide, i, j) - guide.weight[i, 0]
        if excess > poorest:
            city, poorest = j, excess
    a = b = c = d = locate(splice, city)[0]
    if below(random, int64(2)):
        b = locate(splice, _stroll(guide, random, city, reach))[0]
        c = locate(splice, _stroll(guide, random, city, reach))[0]
        d = locate(splice, _stroll(guide, random, city, reach))[0]
    if (a == b) | (a == c) | (a == d) | (b == c) | (b == d) | (c == d):
        reach = min(reach, (size - 1) // 3)
        b = wrapped(a + 1 + below(random, reach), size)
        c = wrapped(b + 1 + below(random, reach), size)
        d = wrapped(c + 1 + below(random, reach), size)
    a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
    a, b, c, d = min(a, c), min(b, d), max(a, c), max(b, d)
    return a, min(b, c), max(b, c), d


@inlined
def _stroll(guide: Guide, random: Record, city: int, steps: int) -> int:
    for _ in range(1 + below(random, steps)):
        city = int64(guide.city[city, below(random, guide.city.shape[1])])
    return city
