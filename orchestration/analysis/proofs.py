"""The stored brackets that can be trusted.

antjam 1.1 took a bound within 1e-9 of a tour's cost for a proof, which from 1e9 on leaves room for
a cheaper whole cost. Later brackets of such costs are stored under a name of their own.
"""

from collections.abc import Mapping

from antjam.core.optimum.graph import TOLERANCE
from antjam.orchestration.store.store import Bracket

_EXACT = ":exact"
_LARGE = 1e9


def stored_name(state: str, upper: float) -> str:
    """Name a new bracket. It may have found a tour just below a doubtful one."""
    return state + _EXACT * (upper >= _LARGE / 2 and upper % 1 == 0)


def doubtful(stored: Mapping[str, Bracket]) -> list[str]:
    """List the states that 1.1 may have proven wrongly. What an environment told had no time."""
    return [
        state
        for state, (upper, lower, allowed) in stored.items()
        if lower >= upper >= _LARGE and upper % 1 == 0 and allowed and not state.endswith(_EXACT)
    ]


def trusted(stored: Mapping[str, Bracket]) -> dict[str, Bracket]:
    """Return each state's bracket. A doubtful proof is only a bound, and is to be tried again."""
    found = {state: own for state, own in stored.items() if not state.endswith(_EXACT)}
    for state in doubtful(stored):
        found[state] = Bracket(found[state].upper, found[state].upper * (1 - 2 * TOLERANCE), 0.0)
    for name in (name for name in stored if name.endswith(_EXACT)):
        state, new = name.removesuffix(_EXACT), stored[name]
        old = found.get(state, new)
        found[state] = Bracket(min(old.upper, new.upper), max(old.lower, new.lower), new.allowed)
    return found
