"""Names for the files of a report, whatever the labels in them are."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

_LONGEST_LABEL = 60


class Names:
    """Gives each name once in a folder. `originals` undo `report.labels`, which moves no file."""

    def __init__(self, environments: Sequence[str], originals: Mapping[str, str] = {}) -> None:
        self._originals = originals
        bare = {label: originals.get(label, label).partition("(")[0] for label in environments}
        variants = Counter(bare.values())
        # Parameters enter a name only where they tell two environments apart.
        self._short = {label: name for label, name in bare.items() if variants[name] == 1}
        self._taken: set[tuple[str, str]] = set()

    def new(self, kind: str, environment: str, *subject: str, folder: str = "tables") -> str:
        """Make a name, without its ending, from nothing but letters, digits, `_` and `-`."""
        labels = (kind, self._short.get(environment, environment), *subject)
        name = wanted = "-".join(_slug(self._originals.get(label, label)) for label in labels)
        number = 1
        while (folder, name.lower()) in self._taken:  # some file systems ignore case
            number += 1
            name = f"{wanted}-{number}"
        self._taken.add((folder, name.lower()))
        return name


def parted(text: str, formulas: Sequence[str]) -> list[str]:
    """Return plain text and one of the `formulas` in turn."""
    return re.split(f"({'|'.join(map(re.escape, formulas))})", text) if formulas else [text]


def _slug(label: str) -> str:
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    return "_".join(re.findall(r"[A-Za-z0-9]+", plain))[:_LONGEST_LABEL] or "unnamed"
