"""What algorithms and environments share: a name, a revision and validated parameters."""

import copy
import dataclasses
import functools
import typing
from importlib import import_module
from typing import Any, ClassVar, Self, dataclass_transform

from antjam.core.errors import InputError, unknown
from antjam.core.ownership import OurValues, leave_later_names, our_values, validate_ours
from antjam.core.parameters import Parameter, show


@dataclass_transform(kw_only_default=True, eq_default=False, field_specifiers=(dataclasses.field,))
class Component:
    """A subclass is a keyword-only dataclass: each annotated attribute is a parameter.

    `revision` enters the key of every replicate. It changes whenever the results do.
    """

    name: ClassVar[str]
    revision: ClassVar[int | str] = 1
    _not_parameters: ClassVar[tuple[str, ...]] = ()
    _own_names: ClassVar[frozenset[str]] = frozenset()  # see `ownership`
    _our = OurValues()

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__.lower()
        leave_later_names(cls)
        _keep_limits_of_new_defaults(cls)
        dataclasses.dataclass(cls, kw_only=True, eq=False)

    def __new__(cls, *_: object, **given: object) -> Self:
        for name in given:
            if name not in cls.declared() and name not in cls._not_parameters:
                raise unknown_parameter(cls, name)
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for name, declared in self.declared().items():
            setattr(self, name, declared.check(f"{self.name}.{name}", getattr(self, name)))
        self.validate()

    def validate(self) -> None:
        """Raise `InputError` if parameters that are each valid do not fit together."""

    def content(self) -> str:
        """Return a digest of the data and programs that the results depend on, for the key."""
        return ""

    @classmethod
    @functools.cache
    def declared(cls) -> dict[str, Parameter]:
        """Return the parameters that this class takes, by name."""
        try:
            hints = typing.get_type_hints(cls)
        except NameError:
            hints = {}
        return {
            field.name: Parameter.of(field, hints.get(field.name, type(field.default)))
            for field in dataclasses.fields(typing.cast(Any, cls))
            if field.init and field.name not in cls._not_parameters
        }

    def parameters(self) -> dict[str, Any]:
        """Return the value of every parameter."""
        return {name: getattr(self, name) for name in self.declared()}

    def changed(self) -> dict[str, Any]:
        """Return the parameters that differ from their defaults."""
        declared, own = self.declared(), self._identifying(self.parameters())
        return {name: value for name, value in own.items() if value != declared[name].default}

    @classmethod
    def _identifying(cls, parameters: dict[str, Any]) -> dict[str, Any]:
        """Keep those of some values that tell results apart, and that `content` does not cover."""
        return parameters

    @property
    def label(self) -> str:
        """The name and whatever differs from the defaults, as in `miaco(immigrants=2)`."""
        settings = ", ".join(f"{name}={show(value)}" for name, value in self._labelled().items())
        return f"{self.name}({settings})" if settings else self.name

    def _for_a_run(self) -> Self:
        """Return a copy that is checked anew, as attributes may have been set since."""
        own = copy.copy(self)
        vars(own)["_our"] = our_values(own)
        validate_ours(own)
        return own

    def _labelled(self) -> dict[str, Any]:
        return self.changed()

    def _require_at_most(self, smaller: str, larger: str) -> None:
        low, high = getattr(self, smaller), getattr(self, larger)
        if low > high:
            raise InputError(
                f"{self.name}.{smaller} is {show(low)}, more than {self.name}.{larger}, which is "
                f"{show(high)}; lower the first or raise the second"
            )


def unknown_parameter(cls: type[Component], name: str) -> InputError:
    """People also type what a parameter means, as `evaporation` for `rho`."""
    declared = cls.declared()
    meant = [own for own in declared if str(name).lower() in declared[own].doc.lower().split()]
    is_clear = len(meant) == 1 and len(str(name)) > 4
    return unknown(f"{cls.name} parameter", name, declared, meant[0] if is_clear else "")


def registry(package: str, *names: str) -> dict[str, Any]:
    """Find the component of each name, in the package's module of that name."""
    return {
        name: member
        for name in names
        for member in vars(import_module(f"{package}.{name}")).values()
        if isinstance(member, type)
        and issubclass(member, Component)
        and vars(member).get("name") == name
    }


def _keep_limits_of_new_defaults(cls: Any) -> None:
    """Let `q0 = 0.9` in a subclass change a default, which a plain dataclass would ignore."""
    annotations = cls.__annotations__
    for name, inherited in getattr(cls, "__dataclass_fields__", {}).items():
        default = vars(cls).get(name, dataclasses.MISSING)
        is_plain = default is not dataclasses.MISSING and not isinstance(default, dataclasses.Field)
        if is_plain and inherited in dataclasses.fields(cls) and name not in cls._own_names:
            setattr(cls, name, dataclasses.field(default=default, metadata=inherited.metadata))
            annotations.setdefault(name, inherited.type)
