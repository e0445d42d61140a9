"""Typed overrides that reach no run.

Each setting of a run has a chain: the keys that could give it, of which the last one does. A key
reaches a run if it ends a chain. So the code that chooses between keys need only note its choice.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from antjam.orchestration.config.typed import Typed, is_within
from antjam.orchestration.grid.replicate import Setup
from antjam.orchestration.grid.variants import Chain

_NO_TABLE = "no file of the grid is read as such a table"
_OWN_CITIES = "each environment of the grid brings cities of its own"

# The keys that may be in no chain, and why they then are not. All others always have an effect.
REASONS = {
    "instances": _OWN_CITIES,
    "cities.fraction": _OWN_CITIES,
    "cities.metric": _OWN_CITIES,
    "vehicles": _OWN_CITIES,
    "cities.layout": _NO_TABLE,
    "cities.columns": _NO_TABLE,
    "environment_seed": "no environment of the grid draws its changes",
    "m": "no environment of the grid has a magnitude",
    "f_by_unit": "f_unit lacks that unit",
    "iterations": "f counts no iterations, so set periods or duration",
    "params": "no algorithm or environment of the grid has such a parameter",
    "variants": "`algorithms` lacks that variant",
    "executor.cpus": "executor=inline makes one run at a time",
    "statistics.within": "statistics.measure is not recovery_time",
    "optimum": "statistics.measure needs no optimum",
    "tune": "only `antjam tune` reads tune.*",
}


def unused(
    jobs: Iterable[tuple[Iterable[Typed], Collection[Chain]]], reasons: Mapping[str, str] = REASONS
) -> list[str]:
    """Return the warnings for the overrides that reach no run in any of a command's jobs."""
    causes: dict[str, list[str]] = defaultdict(list)
    for typed, chains in jobs:
        for one in typed:
            causes[one.text].append(_cause(one, chains, reasons))
    texts = defaultdict(list)
    for text, own in causes.items():
        if all(own):
            texts["; ".join(dict.fromkeys(own))].append(text)
    return [
        f"{', '.join(own)} {'reach' if own[1:] else 'reaches'} no run: {cause}"
        for cause, own in texts.items()
    ]


def idle_parameters(setups: Iterable[Setup], tuned: Collection[str] = ()) -> list[str]:
    """Warn of the changed or tuned parameters that no problem of these set-ups reads."""
    idle: dict[str, bool] = {}
    for setup in {(id(setup.algorithm), setup.problem): setup for setup in setups}.values():
        for name in (*setup.algorithm.changed(), *tuned):
            key = f"{setup.algorithm.name}.{name}"
            idle[key] = idle.get(key, True) and name in setup.algorithm._unread(setup.problem)
    return [f"{key} has no effect here, as it is for another problem" for key in idle if idle[key]]


def _cause(typed: Typed, chains: Collection[Chain], reasons: Mapping[str, str]) -> str:
    """Say why a key reaches no run; or nothing, if it reaches one."""

    def is_it(key: str) -> bool:
        return is_within(typed.key, key) or is_within(key, typed.key)

    if typed.replaced_by:
        return f"replaced by {typed.replaced_by}"
    # A null asks for nothing, unless it is the value of a parameter.
    is_off = typed.value is None and not typed.key.startswith(("params.", "variants."))
    winners = dict.fromkeys(chain[-1] for chain in chains if any(map(is_it, chain)))
    if is_off or any(map(is_it, winners)):
        return ""
    if winners:
        return f"hidden by {' and '.join(map(_described, winners))}"
    return next((why for key, why in reasons.items() if is_within(typed.key, key)), "")


def _described(key: str) -> str:
    return f'the variant "{key.split(".")[1]}" ({key})' if is_within(key, "variants") else key
