"""What gives a stored tour its meaning: the names of cities and periods, and the map."""

import hashlib
from typing import NamedTuple


class Places(NamedTuple):
    names: list[str]
    periods: list[str]
    positions: list[list[float]] | None


def places_path(instance_digest: str, environment_content: str) -> str:
    """An environment with data of its own may name the cities, and order them, in its own way."""
    content = hashlib.sha256(environment_content.encode()).hexdigest()[:8]
    return f"instances/{instance_digest}-{content}.json"
