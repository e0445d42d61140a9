"""From Hydra's sweeps in a config to the values that each parameter may take."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from antjam.core.algorithms import Algorithm
from antjam.core.errors import InputError, unknown
from antjam.core.parameters import Parameter
from antjam.orchestration.config import Config
from antjam.orchestration.config.hydra_internals import choices_of, grammar
from antjam.orchestration.config.overrides import SPACE, decimal_range, sweep_in
from antjam.orchestration.grid.variants import Chain, Family

_MOST_STEPS = 100_000
_DIGITS = 3  # of a proposed number, beyond those that the interval's ends share


class Dimension(NamedTuple):
    """Optuna draws from the `distribution`: a value, or else a place in `values`."""

    distribution: BaseDistribution
    values: list[Any] | None = None

    def value_of(self, drawn: Any) -> Any:
        if self.values is not None:
            return self.values[drawn]
        if not isinstance(interval := self.distribution, FloatDistribution) or not drawn:
            return drawn
        width = min(abs(drawn), interval.high - interval.low) or 1
        rounded = round(drawn, _DIGITS - 1 - math.floor(math.log10(width)))
        return min(max(rounded, interval.low), interval.high)

    def drawn_for(self, value: Any) -> Any:
        """The inverse, or None for a value outside."""
        if self.values is not None:
            return self.values.index(value) if value in self.values else None
        interval: Any = self.distribution
        is_inside = isinstance(value, int | float) and interval.low <= value <= interval.high
        return value if is_inside else None


Space = dict[str, Dimension]
Texts = dict[str, dict[str, tuple[str, str]]]  # by owner and parameter: the key and its text


def without_spaces(config: Config) -> tuple[Config, Texts]:
    """Take the sweeps out, which leaves the defaults."""
    texts: Texts = {}
    groups: dict[str, Any] = {}
    for group in ("variants", "params"):
        groups[group] = {}
        for owner, given in getattr(config, group).items():
            kept = groups[group][owner] = dict(given)
            for name, value in given.items():
                if name != "algorithm" and isinstance(value, str) and SPACE.match(value):
                    texts.setdefault(owner, {})[name] = f"{group}.{owner}.{name}", kept.pop(name)
    return dataclasses.replace(config, **groups), texts


def space_of(family: Family[Algorithm], texts: Texts) -> Space:
    """Check the sweeps of one algorithm against its parameters. A list is a choice."""
    declared, space = family.cls.declared(), {}
    for name, values in family.values.items():
        if len(values) > 1:
            space[name] = _listed(f"params.{family.names[0]}.{name}", values, declared[name])
    for owner in reversed(family.names):
        for name, (key, text) in texts.get(owner, {}).items():
            if name not in declared:
                raise unknown(f"{family.cls.name} parameter", name, declared)
            space[name] = _dimension(key, text, declared[name])
    return dict(sorted(space.items()))


def chains_of(family: Family[Algorithm], texts: Texts) -> Iterator[Chain]:
    """A space hides other spaces and a list. One value stays, as that of the defaults."""
    for name in family.cls.declared():
        plain = family.chains.get(name, ())
        owners = (texts.get(owner, {}) for owner in reversed(family.names))
        spaces = tuple(own[name][0] for own in owners if name in own)
        yield from [plain + spaces] if len(family.values.get(name, ())) > 1 else [plain, spaces]


def refuse_others(texts: Texts, families: list[Family[Algorithm]], variants: Mapping) -> None:
    tuned = {name for family in families for name in family.names}
    for owner in texts.keys() - tuned - variants.keys():
        for key, text in texts[owner].values():
            raise InputError(
                f"{key} is {text}, but only algorithms are tuned; give one value, or a list"
            )


def _dimension(key: str, text: str, declared: Parameter) -> Dimension:
    sweep, place = sweep_in(key, text), f"in {key}={text}, a value"
    if other := sweep.tags - {"log"}:
        raise InputError(f'{key} has the tag "{min(other)}"; the only one is log')
    is_log = bool(sweep.tags)
    if isinstance(sweep, grammar.ChoiceSweep):
        return _listed(place, choices_of(sweep), declared)
    low: Any
    high: Any
    if isinstance(sweep, grammar.IntervalSweep):
        low, high = sweep.start, sweep.end
        is_whole = float not in declared.kinds or isinstance(low, int)
    else:
        is_whole = isinstance(sweep.range(), range) if sweep.step else False
        steps = sweep.range() if is_whole else map(float, decimal_range(sweep))
        if not (is_whole and sweep.step == 1):
            values = sorted(itertools.islice(steps, _MOST_STEPS + 1))
            if not 0 < len(values) <= _MOST_STEPS:
                raise InputError(f"{key}={text} must give 1 to {_MOST_STEPS:,} values")
            checked = [declared.check(place, value) for value in values]
            return Dimension(IntDistribution(0, len(values) - 1), checked)
        low, high = sweep.start, sweep.stop - 1
    for end in (low, high):
        declared.check(place, end)
    if low > high or (is_log and low <= 0):
        raise InputError(f"{key} is {text}; it must rise{', from above 0' * is_log}")
    if is_whole:
        return Dimension(IntDistribution(math.ceil(low), math.floor(high), log=is_log))
    return Dimension(FloatDistribution(low, high, log=is_log))


def _listed(place: str, values: list[Any], declared: Parameter) -> Dimension:
    checked = [declared.check(place, value) for value in values]
    distinct = [value for at, value in enumerate(checked) if value not in checked[:at]]
    return Dimension(CategoricalDistribution(range(len(distinct))), distinct)
