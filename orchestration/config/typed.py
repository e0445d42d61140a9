"""What the user typed, key by key, so that an override which comes to nothing can be named."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from antjam.core.parameters import show
from antjam.orchestration.config.executor import KINDS
from antjam.orchestration.config.files import Composed, Files
from antjam.orchestration.config.overrides import Override
from antjam.orchestration.output import redact


class Typed(NamedTuple):
    """A key that an override sets. The keys that come with `params=table1` share its `text`."""

    key: str
    value: Any
    text: str
    replaced_by: str = ""


def typed_keys(
    picks: list[Override], changes: list[Override], files: Files, composed: Composed
) -> tuple[Typed, ...]:
    """List the keys of the choices of files, and then of the changes that are laid over them."""
    typed = [key for pick in picks for key in _picked(pick, picks, files, composed)]
    for override in changes:
        for key, value in _leaves(override.key, override.value):
            text = f"~{key}" if override.deletes else _text(key, value)
            for at, earlier in enumerate(typed):
                if is_within(earlier.key, key) and _text(earlier.key, earlier.value) != text:
                    typed[at] = earlier._replace(replaced_by=text)
            if not override.deletes:
                typed.append(Typed(key, value, text))
    # A key that another one cites, as in output=results/${m}, has an effect through that.
    texts = show([composed.values, *(override.value for override in changes)])
    return tuple(t for t in typed if t.replaced_by or f"${{{t.key}}}" not in texts)


def is_within(key: str, group: str) -> bool:
    return f"{key}.".startswith(f"{group}.")


def _picked(pick: Override, picks: list[Override], files: Files, composed: Composed) -> list[Typed]:
    text, last = _text(pick.key, pick.value), {o.key: o.value for o in picks}[pick.key]
    if pick.value != last:
        return [Typed("", pick.value, text, _text(pick.key, last))]
    if pick.key == "executor" and last in KINDS:
        return [Typed("executor.kind", last, text)]
    if pick.key != "params":
        return []
    kept = list(_leaves("params", composed.values["params"]))
    return [
        Typed(key, value, text, "" if (key, value) in kept else "the experiment file")
        for key, value in _leaves("params", files.compose({"params": show(last)}).values["params"])
    ]


def _leaves(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _leaves(f"{key}.{name}", item)
    else:
        yield key, value


def _text(key: str, value: Any) -> str:
    return redact(f"{key}={show(value)}")
