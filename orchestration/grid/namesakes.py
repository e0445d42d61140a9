"""Different files that give one name, such as a/stops.csv and b/stops.csv."""

import os
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from antjam.core.instances import BUNDLED


def origins(files: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Given paths and their names, map each path that shares a name to its telling end."""
    by_name: dict[str, dict[str, Path]] = defaultdict(dict)
    for path, name in files:
        by_name[name][path] = Path(os.path.abspath(os.path.expanduser(path)))  # noqa: PTH100, PTH111
    ends = {}
    for paths in by_name.values():
        if len(paths) > 1:
            shared = os.path.commonpath([whole.parent for whole in paths.values()])
            for path, whole in paths.items():
                end = whole.relative_to(shared).as_posix()
                if path not in BUNDLED:
                    ends[path] = end.encode(errors="backslashreplace").decode()
    return ends
