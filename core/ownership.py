"""Which parameters of a plug-in are antjam's, and the values that antjam's own code reads.

A parameter that is marked `Later` came after its class was released, so a plug-in may have been
using the name for something else. The plug-in then keeps the name, and our code gets the default.
"""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, ClassVar, TypeVar, cast

from antjam.core.compiling.fingerprint import is_ours
from antjam.core.parameters import LATER, Parameter

Owner = TypeVar("Owner")
Function = TypeVar("Function", bound=Callable[..., Any])


def _once_a_class(function: Function) -> Function:
    return cast(Function, functools.cache(function))  # mypy takes a dataclass for unhashable


def leave_later_names(cls: Any) -> None:
    """Note in a new class's `_own_names` those that it declares, or has a foreign value under."""
    for name in marked(cls, LATER) - cls._own_names:
        owner = next(base for base in cls.__mro__ if name in {*vars(base), *_annotated(base)})
        if is_ours(owner):
            continue
        if name not in _annotated(owner):
            if _inherited(cls)[name].takes(getattr(cls, name)):  # a new default for ours
                continue
            cls.__annotations__[name] = ClassVar
        cls._own_names = cls._own_names | {name}


@_once_a_class
def our_parameters(cls: Any) -> dict[str, Parameter]:
    """Return the parameters that a class has from antjam, with the limits that it gives them."""
    declared = cls.declared()
    inherited = _inherited(cls).items()
    return {name: declared.get(name, own) for name, own in inherited if name not in cls._own_names}


def our_values(component: Any) -> Any:
    """Check those parameters as they now stand, and return them as attributes."""
    cls = type(component)
    values = {name: _inherited(cls)[name].default for name in cls._own_names}
    for name, declared in our_parameters(cls).items():
        value = getattr(component, name)
        if not is_ours(cls) and name in marked(cls, LATER) and not declared.takes(value):
            value = declared.default
        values[name] = declared.check(f"{cls.name}.{name}", value)
    return SimpleNamespace(**values)


class OurValues:
    """The parameters as antjam's own code reads them, whatever a plug-in keeps in `self`.

    A run puts its values under the same name in the object, where they hide this and are quick.
    """

    def __get__(self, component: Owner, _: type | None = None) -> Owner:
        return cast(Owner, self) if component is None else our_values(component)


def later_defaults(cls: type) -> dict[str, Any]:
    """Return antjam's own default of each later parameter that a class has left to antjam."""
    return {
        name: _inherited(cls)[name].default
        for name in marked(cls, LATER) & our_parameters(cls).keys()
    }


def validate_ours(component: Any) -> None:
    """Apply our rules between parameters. A plug-in's own may not hold once it has run."""
    ours: Any = next(filter(is_ours, type(component).__mro__))
    ours.validate(component)


@_once_a_class
def marked(cls: type, mark: str) -> frozenset[str]:
    """Return the parameters whose annotation, in one of our classes, has a mark."""
    hints = (hint for base in filter(is_ours, cls.__mro__) for hint in _annotated(base).items())
    return frozenset(name for name, hint in hints if mark in getattr(hint, "__metadata__", ()))


@_once_a_class
def _inherited(cls: type) -> dict[str, Parameter]:
    bases: list[Any] = [base for base in reversed(cls.__mro__) if is_ours(base)]
    return {name: own for base in bases[1:] for name, own in base.declared().items()}


def _annotated(cls: type) -> dict[str, Any]:
    return vars(cls).get("__annotations__", {})
