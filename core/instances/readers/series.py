"""A replay's cost matrices, from files, folders and patterns."""

import glob
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import call
from pathlib import Path

from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents, NoTableError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import warn
from antjam.core.instances.readers import read_contents
from antjam.core.instances.readers.formats.files import name_of
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.order import in_time, is_sure, warn_of_untimed
from antjam.core.instances.readers.stack import stacked

_PLAIN = re.compile(r".*\.(csv|tsv|npy|a?tsp|txt|dat)(\.gz)?", re.IGNORECASE)
# Those that antjam cannot read are refused by name, since they may well be periods.
_OTHER_DATA = re.compile(
    r".*\.(xls[xmb]?|ods|parquet|pq|npz|json|mat|rds|rdata|feather|arrow|h5|pkl|pickle)(\.gz)?",
    re.IGNORECASE,
)
_NOTES = re.compile(r"[.~]|(readme|licen[cs]e|notes?|thumbs|desktop)\b", re.IGNORECASE)


def read_series(sources: Sequence[str], hints: Hints) -> tuple[str, Contents]:
    """Return a short name, and periods x n x n costs with 0 on their diagonals."""
    passed: list[Path] = []
    paths = [path for source in sources for path in _checked(_files_of(source, passed))]

    def parts() -> Iterator[tuple[str, str, Contents]]:
        for path in paths:
            contents = read_contents(path, hints)
            is_whole = len(paths) == 1 and contents.periods
            yield str(path), "" if is_whole else name_of(path), contents

    contents = stacked(parts())
    if passed:
        contents = contents._replace(facts=(*contents.facts, f"{_listed(passed)} skipped"))
    if strays := [path for path in passed if not _NOTES.match(path.name)]:
        warn(strays[0].parent, f"no period is taken from {_listed(strays)}")
    return _title(sources, paths), contents


def files_of(sources: Sequence[str]) -> list[Path]:
    """List the files that `read_series` reads, in their order."""
    return [path for source in sources for path in _files_of(source, [])]


def _files_of(source: str, passed: list[Path]) -> list[Path]:
    text = os.path.expanduser(source)  # noqa: PTH111 (Path's raises on an unknown user)
    if not os.path.isdir(text):  # noqa: PTH112 (Path's raises on a name that is too long)
        return [Path(text)] if os.path.lexists(text) else _matches(text) or [Path(text)]
    entries = _matches(f"{glob.escape(text)}/*", include_hidden=True)
    files = [path for path in entries if not (_NOTES.match(path.name) or path.is_dir())]
    plain = {name_of(path) for path in files if _PLAIN.fullmatch(path.name)}
    found = [path for path in files if _is_period(path, plain)]
    if not found:
        raise InputError(f"{source} holds no file of costs, such as a .csv, .xlsx or .npy")
    passed += sorted(set(entries) - set(found))
    return _in_order(found)


def _checked(paths: list[Path]) -> list[Path]:
    """Refuse a period that a folder holds twice, and say if its order is only the alphabet's."""
    way_out = "list the files in their order, as in params.replay.files=[a.csv,b.csv]"
    is_flat = len({path.parent for path in paths}) == 1
    names = [_stem(path) if is_flat else f"{path.parent.name}/{_stem(path)}" for path in paths]
    for at in (at for at in range(1, len(names)) if is_flat and names[at] == names[at - 1]):
        raise InputError(f"{paths[at - 1]} and {paths[at].name} are one period twice; {way_out}")
    if paths[2:] and not is_sure(names):
        warn(paths[0].parent, f"the order of {_listed(paths)} is a guess; {way_out}")
    warn_of_untimed(paths[0].parent, names)
    return paths


def _is_period(path: Path, plain: set[str]) -> bool:
    """Beside the files of `plain` names may lie their sources, the cities, scripts and pictures."""
    if _PLAIN.fullmatch(path.name) or name_of(path) in plain:
        return bool(_PLAIN.fullmatch(path.name))
    if re.sub(r"\d+", "0", name_of(path)) in {re.sub(r"\d+", "0", name) for name in plain}:
        return True
    if not (plain and _OTHER_DATA.fullmatch(path.name)):
        return bool(_OTHER_DATA.fullmatch(path.name))
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        try:
            return read_contents(path, Hints()).rule == Rule.EXPLICIT
        except NoTableError:
            return False
    return True


def _matches(pattern: str, *, include_hidden: bool = False) -> list[Path]:
    if "\0" in pattern:
        return []
    found = glob.glob(pattern, include_hidden=include_hidden)  # noqa: PTH207 (it may be absolute)
    return _in_order(list(map(Path, found)))


def _in_order(paths: list[Path]) -> list[Path]:
    """Sort by folder and name, without the ending, which would put 07-30.csv before 07.csv."""
    names = {path: (*path.parent.parts, _stem(path)) for path in paths}
    keys = [in_time(sorted(set(level))) for level in zip(*names.values(), strict=False)]
    return sorted(paths, key=lambda path: (list(map(call, keys, names[path])), str(path)))


def _stem(path: Path) -> str:
    return re.sub(r"(\.[A-Za-z]\w*)(\.gz)?$", "", path.name)


def _listed(paths: list[Path]) -> str:
    more = f" and {len(paths) - 20:,} more" if paths[20:] else ""
    return ", ".join(path.name for path in paths[:20]) + more


def _title(sources: Sequence[str], paths: list[Path]) -> str:
    if len(paths) == 1:
        return name_of(paths[0])
    if len(sources) == 1:
        return name_of(paths[0].parent.resolve())
    return f"{name_of(paths[0])}..{name_of(paths[-1])}"
