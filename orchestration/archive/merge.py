"""`antjam merge`: several outputs or archives as one output, with each key once."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from antjam.core.errors import InputError
from antjam.core.parameters import parameter
from antjam.orchestration.archive import zips
from antjam.orchestration.archive.results import RESULTS, difference, digest_of
from antjam.orchestration.config.compose import load_options
from antjam.orchestration.grid.labels import CELL, in_words
from antjam.orchestration.output import absolute, is_uri
from antjam.orchestration.store import KeySet, Store
from antjam.orchestration.store.store import INPUT_FOLDERS
from antjam.orchestration.terminal import Messages, count

_MOST_SHOWN = 10


@dataclass(frozen=True)
class Merging(zips.Opening):
    output: str | None = parameter(None, "the folder or URI that gets all runs")


def merge(places: Sequence[str], overrides: Sequence[str], messages: Messages) -> bool:
    """Return whether it was done. What the output holds already comes first."""
    settings = load_options(Merging, overrides)
    if not (places and settings.output):
        raise InputError(
            "give the outputs to join and a new one, as in `antjam merge A B output=C`"
        )
    for place in places:
        if _resolved(settings.output).is_relative_to(_resolved(place)):
            raise InputError(f'output={settings.output} would change "{place}"; choose another')
    with ExitStack() as stack:
        target = Store(settings.output, messages.warn)
        stores = {target: target.location}
        for place in places:
            stores.update([_opened(place, settings.limit, stack)])
        wrong, clocked = _conflicts(list(stores))
        if wrong:
            lines = [f"Nothing was written, as {count(len(wrong), 'run')} cannot be joined:"]
            for key, *two in wrong[:_MOST_SHOWN]:
                columns = [*CELL, "algorithm", "seed", *RESULTS]
                one, other = (next(store.rows(columns, {key})) for store in two)
                lines.append(
                    f"  - {key} ({in_words(one)}, seed {one['seed']}) has two results, in "
                    f"{' and '.join(stores[store] for store in two)}: {difference(one, other)}"
                )
            messages.warn(*lines)
            return False
        for store in list(stores)[1:]:
            for name in ("provenance", *INPUT_FOLDERS):
                have = set(target.folder.files(name, deep=True))
                for path in set(store.folder.files(name, deep=True)) - have:
                    target.write(path, store.folder.read(path))
            target.add_rows_of(store)
        target.tidy()
    if clocked:
        messages.warn(
            f"{count(clocked, 'run')} under the clock had two results, as such runs do. The first "
            "output's is kept."
        )
    last = [{}, *target.provenance()][-1].get("config", {}).get("report", {})
    whole = " 'report.only=[]' report.latest=false" * bool(last.get("only") or last.get("latest"))
    messages.say(
        f"{target.location} now holds {count(len(target.keys()), 'run')}. For its report, run "
        f"`antjam report {target.location}{whole}`"
    )
    return True


def _resolved(place: str) -> Path:
    place = place.removeprefix("file://")
    return Path(place.partition("?")[0]) if is_uri(place) else Path(absolute(place)).resolve()


def _opened(place: str, limit: float, stack: ExitStack) -> tuple[Store, str]:
    def refuse(damage: str) -> None:
        raise InputError(f"{damage}. Give that output's command again, or move the part away")

    if is_uri(place) or not (place.endswith(".zip") or Path(absolute(place)).is_file()):
        (store := Store(place, refuse)).require_results()
        return store, store.location
    folder, altered = stack.enter_context(zips.opened(place, limit))
    if altered:
        raise InputError(f"{place} was altered after it was packed: {altered[0]}")
    return Store(folder, refuse), place


def _conflicts(stores: list[Store]) -> tuple[list[tuple[str, Store, Store]], int]:
    """List the keys with two results and their stores, and count those under the clock apart."""
    seen, shared = KeySet(), KeySet()
    for keys in (store.keys() for store in stores):
        seen, shared = KeySet.union([seen, keys]), KeySet.union([shared, seen & keys])
    digests, firsts = np.zeros(len(shared), "V16"), np.full(len(shared), -1)

    def differing() -> Iterator[tuple[str, bool, Store, Store]]:
        for number, store in enumerate(stores):
            for row in store.rows(["key", "f_unit", *RESULTS], shared):
                at, digest = shared.sorted.searchsorted(row["key"].encode()), digest_of(row)
                if firsts[at] < 0:
                    digests[at], firsts[at] = digest, number
                elif digests[at].tobytes() != digest:
                    yield row["key"], row["f_unit"] == "milliseconds", stores[firsts[at]], store

    found = list(differing())
    wrong = [(key, one, other) for key, is_clocked, one, other in found if not is_clocked]
    return wrong, len({key for key, is_clocked, *_ in found if is_clocked})
