"""Parameters that a subclass sets while it runs, as an adaptive algorithm does."""

import copy
import warnings
from typing import Any, Self

from antjam.core.algorithms.algorithm import Algorithm
from antjam.core.compiling.records import is_number
from antjam.core.errors import InputError, InputWarning
from antjam.core.ownership import marked, our_parameters, validate_ours
from antjam.core.parameters import FIXED, LATER, show


class Adaptable(Algorithm):
    """From `_take_parameters` on, each new value is checked, and handed to `_follow_parameter`.

    A value that is `Fixed`, or does not fit the others, is refused only by `_require_usable`,
    before the next iteration. Until then the subclass may set the others too, or `start` anew.
    """

    __is_running = False
    __fault = ""

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self.__dataclass_fields__:  # most are no parameter, and must be quick
            return super().__setattr__(name, value)
        if name in our_parameters(type(self)) and name in marked(type(self), LATER):
            self.__warn_if_late(name, value)
        elif self.__is_running and name in self.declared():
            return self.__move(name, value)
        return super().__setattr__(name, value)

    def _for_a_run(self) -> Self:
        own = super()._for_a_run()
        own.__is_running, own._moved_parameters = False, frozenset()
        return own

    def _take_parameters(self) -> None:
        """Begin a run with the values that the subclass's `start` has left."""
        our, later = copy.copy(self._our), marked(type(self), LATER)
        for name, declared in our_parameters(type(self)).items():
            if name not in later:
                declared.check_limits(f"{self.name}.{name}", getattr(self, name))
                setattr(our, name, getattr(self, name))
        validate_ours(self)
        vars(self)["_our"], self.__is_running, self.__fault = our, True, ""

    def _follow_parameter(self, name: str) -> None:
        """Bring all that was made from a parameter up to date."""

    def _require_usable(self) -> None:
        if self.__fault:
            raise InputError(self.__fault)

    def __move(self, name: str, value: Any) -> None:
        ours, before = our_parameters(type(self)), getattr(self, name)
        if name in ours and value is not before:
            value = ours[name].check(f"{self.name}.{name}", value)
        super().__setattr__(name, value)
        # A plug-in's own parameter may hold anything, but only a number reaches `params`.
        if (name in ours or (is_number(value) and is_number(before))) and value != before:
            self._moved_parameters |= {name}
        if name in ours:
            self.__fault = self.__find_fault()
            if name in marked(type(self), FIXED):
                return
            setattr(self._our, name, value)
        self._follow_parameter(name)

    def __find_fault(self) -> str:
        for name in sorted(marked(type(self), FIXED)):
            if (now := getattr(self, name)) != (then := getattr(self._our, name)):
                return (
                    f"{self.name}.{name} cannot change in mid-run, and was set from {show(then)} "
                    f"to {show(now)}; set it in start, before super().start"
                )
        try:
            validate_ours(self)
        except InputError as error:
            return str(error)
        return ""

    def __warn_if_late(self, name: str, value: Any) -> None:
        is_ours = "_our" in vars(self) and self.declared()[name].takes(value)
        if is_ours and value != (then := getattr(self._our, name)):
            message = (
                f"{self.name} sets {name} in a run, but antjam reads it once, before start, and "
                f"keeps {show(then)}. If you mean antjam's {name}, set it in the class or in params"
            )
            warnings.warn(message, InputWarning, stacklevel=3)
