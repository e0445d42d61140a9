"""Keys: hashes of whatever affects the results. Stored rows rely on them never changing."""

import hashlib
import json
from typing import Any, NamedTuple

from antjam.core.component import Component
from antjam.orchestration.plugins import Plugin


class Keyed(NamedTuple):
    """An algorithm or an environment, with the plug-in that defines it and its data's digest."""

    component: Component
    plugin: Plugin | None
    content: str

    @property
    def revision(self) -> str:
        """A user's class goes by its code, and by the revision of our class that it extends."""
        revision = self.component.revision
        return f"{revision}+{self.plugin.digest}" if self.plugin else str(revision)

    @property
    def identity(self) -> list[Any]:
        return [self.component.name, self.revision, self.component.changed()]


def setup_id(environment: Keyed, algorithm: Keyed, f_unit: str, **others: Any) -> str:
    """Defaults stay out, so that a later parameter or measure leaves old keys as they are."""
    identity = others | {
        "environment": environment.identity,
        "content": environment.content or None,
        "algorithm": algorithm.identity,
        "algorithm_content": algorithm.content or None,
        "f_unit": None if f_unit == "iterations" else f_unit,
    }
    given = {name: value for name, value in identity.items() if value is not None}
    return digest(json.dumps(given, sort_keys=True))[:16]


def content_of(component: Component) -> str:
    # Before algorithms had this method, a plug-in was free to call a parameter so.
    return component.content() if callable(component.content) else ""


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
