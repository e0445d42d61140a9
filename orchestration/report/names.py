"""Names for the files of a report, whatever the labels in them are."""

import re
import unicodedata

_LONGEST_LABEL = 60


class Names:
    """Gives each name once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, *labels: str) -> str:
        """Make a name, without its ending, from nothing but letters, digits, `_` and `-`."""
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
