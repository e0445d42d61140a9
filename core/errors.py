"""The two ways in which antjam refuses something, and the one in which it warns."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, name or value that antjam cannot use. The message says where, what and why."""


class InputWarning(UserWarning):
    """A file was read in the likelier of two ways. The message says how to settle it."""


class ProtocolError(RuntimeError):
    """An algorithm or an environment broke its contract, for example with a false tour cost."""


def unknown(kind: str, name: object, known: Iterable[str], meant: str = "") -> InputError:
    """Make the error for a mistyped name, with the closest valid one or else all of them."""
    by_lower = {option.lower(): option for option in known}
    close = get_close_matches(str(name).lower(), by_lower, n=1)
    if meant := meant or (by_lower[close[0]] if close else ""):
        hint = f'did you mean "{meant}"?'
    else:
        hint = f"choose from {', '.join(by_lower.values())}." if by_lower else "there are none."
    listed = f"list {kind}s" if kind in ("algorithm", "environment", "instance", "key") else "list"
    return InputError(f'unknown {kind} "{name}"; {hint} See `antjam {listed}`.')
