"""Published results that a report can set beside its own: a CSV file of ours, or of the user's."""

import csv
import math
import re
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

from antjam.core.budgets import BUDGETS
from antjam.core.errors import InputError, unknown
from antjam.core.instances.readers.formats.characters import decoded
from antjam.core.instances.readers.notation import decimal_mark, to_numbers
from antjam.orchestration.config.measures import MEASURES

_OURS = Path(str(resources.files("antjam.conf"))) / "published"
PUBLICATIONS = sorted(path.stem for path in _OURS.glob("*.csv") if "." not in path.stem)
_WITH_SIGNS = [name for name in PUBLICATIONS if (_OURS / f"{name}.signs.csv").exists()]

COLUMNS = ("instance", "f", "f_unit", "m", "algorithm", "measure", "value")
_LABEL = re.compile(r"([^()]+?)\s*(?:\((.*)\))?")
_SETTING = re.compile(r"\s*(\w+)\s*=\s*(\[.*?\]|[^,=]+?)\s*(?:,|$)")


class Publication(NamedTuple):
    """Each of the `means` has the `COLUMNS`, and its label's `name` and `params` as texts."""

    citation: str
    environment: str | None  # the only one whose results are comparable
    means: list[dict[str, Any]]
    signs: list[dict[str, str]]


def load_publication(source: str) -> Publication:
    """Read a table, with any `# citation:` and `# environment:` lines, and signs beside it."""
    path = _OURS / f"{source}.csv" if source in PUBLICATIONS else Path(source).expanduser()
    if not path.suffix and not path.exists():
        raise unknown("report.published", source, PUBLICATIONS)
    lines = _lines(path)
    notes = dict(
        re.findall(r'(?m)^"?# *(citation|environment): *(.*?)[",;\t ]*$', "\n".join(lines))
    )
    signs = _lines(path.with_suffix(".signs.csv")) if source in _WITH_SIGNS else []
    return Publication(
        notes.get("citation", path.name),
        notes.get("environment"),
        _means(path, lines),
        list(csv.DictReader(signs)),
    )


def _lines(path: Path) -> list[str]:
    try:
        return decoded(path.read_bytes()).splitlines()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f'report.published: cannot read "{path}": {reason}') from None


def _means(path: Path, lines: list[str]) -> list[dict[str, Any]]:
    separator, rows = _rows(path, lines)
    places = [f"{path}, line {number}" for number, _ in rows]
    numbers = [f"{row['m']}\n{row['value']}" for _, row in rows]
    mark = decimal_mark(numbers, separator, places.__getitem__)
    means: dict[tuple, dict[str, Any]] = {}
    for place, (_, row) in zip(places, rows, strict=True):
        mean = _mean(place, row, mark)
        key = tuple(str(mean[name]) for name in COLUMNS[:-1])
        if means.setdefault(key, mean) is not mean:
            raise InputError(
                f"{place}: a second {row['measure']} of {row['algorithm']} in its cell"
            )
    return list(means.values())


def _rows(path: Path, lines: list[str]) -> tuple[str, list[tuple[int, dict[str, str]]]]:
    """Return the separator, and the rows below the header with their line numbers."""
    for top, separator in ((at, mark) for at in range(len(lines[:20])) for mark in ",;\t"):
        header = [name.lower() for name in _cells(lines[top], separator)]
        if {*COLUMNS} <= {*header}:
            break
    else:
        raise InputError(f"{path} has no header with the columns {', '.join(COLUMNS)}")
    rows = []
    for number, line in enumerate(lines[top + 1 :], top + 2):
        cells = _cells(line, separator)
        if any(cells) and not cells[0].startswith("#"):
            if len(cells) < len(header) or any(cells[len(header) :]):
                raise InputError(
                    f"{path}, line {number} has {len(cells)} cells, and the header {len(header)}; "
                    "put a label that has a comma in quotes"
                )
            rows.append((number, dict(zip(header, cells, strict=False))))
    if not rows:
        raise InputError(f"{path} has no rows below its header")
    return separator, rows


def _cells(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _mean(place: str, row: dict[str, str], mark: str) -> dict[str, Any]:
    f, m, value = (to_numbers(row[name], mark).item() for name in ("f", "m", "value"))
    unit, measure = row["f_unit"].lower(), row["measure"].lower()
    label = _LABEL.fullmatch(row["algorithm"])
    for name, is_valid, expected in [
        ("instance", row["instance"], "a name"),
        ("f", f >= 1 and f % 1 == 0, "a whole number"),
        ("f_unit", unit in BUDGETS, f"one of {', '.join(BUDGETS)}"),
        ("m", 0 <= m <= 1 or not row["m"], "a number from 0 to 1, or empty"),
        ("algorithm", label and not _SETTING.sub("", label[2] or ""), "like saco or saco(rho=0.8)"),
        ("measure", measure in MEASURES, f"one of {', '.join(MEASURES)}"),
        ("value", math.isfinite(value), "a number"),
    ]:
        if not is_valid:
            raise InputError(f'{place}: {name} is "{row[name]}"; it must be {expected}')
    assert label
    checked = {"f": int(f), "f_unit": unit, "m": m, "measure": measure, "value": value}
    return row | checked | {"name": label[1], "params": dict(_SETTING.findall(label[2] or ""))}
