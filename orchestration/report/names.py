"""Names for the files of a report, whatever the labels in them are."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

_LONGEST_LABEL = 60


class Names:
    """Gives each name once."""

    def __init__(self, environments: Sequence[str]) -> None:
        bare = {label: label.partition("(")[0] for label in environments}
        variants = Counter(bare.values())
        # Parameters enter a name only where they tell two environments apart.
        self._short = {label: name for label, name in bare.items() if variants[name] == 1}
        self._taken: set[str] = set()

    def new(self, kind: str, environment: str, *subject: str) -> str:
        """Make a name, without its ending, from nothing but letters, digits, `_` and `-`."""
        labels = (kind, self._short.get(environment, environment), *subject)
        name = wanted = "-".join(map(_slug, labels))
        number = 1
        while name.lower() in self._taken:  # some file systems ignore case
            number += 1
            name = f"{wanted}-{number}"
        self._taken.add(name.lower())
        return name


def _slug(label: str) -> str:
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    return "_".join(re.findall(r"[A-Za-z0-9]+", plain))[:_LONGEST_LABEL] or "unnamed"
