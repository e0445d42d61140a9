"""Text as rows of cells, whatever the separator."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_LINE_LENGTH, MAX_LINES
from antjam.core.instances.readers.columns import names_axes
from antjam.core.instances.readers.notation import is_number

_SEPARATORS = ("\t", ";", "|", ",", " ")  # the rarer in names and numbers, the earlier
_SAMPLE_ROWS = 60
_SAMPLE_CELLS = 200


class Row(NamedTuple):
    """Trimmed cells up to the last one that is filled, and the line on which they start."""

    line: int
    cells: list[str]
    trailing_blanks: int = 0

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Table:
    """Iterates over the rows that are not empty. It holds only the text, so it stays small."""

    def __init__(self, place: str, text: str) -> None:
        if text.count("\n") > MAX_LINES:
            raise InputError(f"{place} has more than {MAX_LINES:,} lines, the limit for a table")
        self.place = place
        self._text = text.rstrip(",; \t\n")  # a sheet may end in a million empty rows
        declared = re.match(r'"?sep=([^"\n])"?.*\n', text[:1000], re.IGNORECASE)
        self._skipped_lines = 1 if declared else 0
        self.separator = declared[1] if declared else max(_SEPARATORS, key=self._fit)

    def __iter__(self) -> Iterator[Row]:
        return self._rows(self.separator)

    def at(self, line: int) -> str:
        """Name a place for a message."""
        return f"{self.place}, line {line}"

    def _fit(self, separator: str) -> tuple[bool, ...]:
        """Rank a separator: by giving a header, then many rows with numbers side by side."""
        sample = []
        with suppress(InputError):
            for row in islice(self._rows(separator), _SAMPLE_ROWS):
                sample.append(row.cells[:_SAMPLE_CELLS])
        numbers = [list(map(is_number, cells)) for cells in sample]
        has_numbers = any(sum(row) >= 2 for row in numbers)
        side_by_side = sum(any(map(all, pairwise(row))) for row in numbers)
        return (
            has_numbers and any(map(names_axes, sample)),
            side_by_side >= max(1, len(sample) // 2),
            has_numbers,
            sum(len(cells) > 1 for cells in sample) > len(sample) / 2,
        )

    def _rows(self, separator: str) -> Iterator[Row]:
        lines = self._lines()
        if separator == " ":
            lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        line = 1
        try:
            for raw in reader:
                cells = list(map(str.strip, raw))
                if reader.line_num > line:
                    cells = self._joined_lines(line, cells, separator)
                while cells and not cells[-1]:
                    cells.pop()
                if cells and line > self._skipped_lines and not _is_markup(cells, separator):
                    yield Row(line, cells, len(raw) - len(cells))
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{self.at(line)}: {error}; is a closing quote missing?") from None

    def _joined_lines(self, line: int, cells: list[str], separator: str) -> list[str]:
        """Allow line breaks in a quoted name, but not a stray quote that swallows whole rows."""
        for cell in cells:
            for piece in cell.split("\n") if "\n" in cell else ():
                if sum(is_number(part.strip()) for part in piece.split(separator)) >= 2:
                    raise InputError(
                        f"{self.at(line)}: a quote opens here and takes in the rows below; "
                        "close or remove it"
                    )
        return [cell.replace("\n", " ") for cell in cells]

    def _lines(self) -> Iterator[str]:
        for number, match in enumerate(re.finditer(r".*\n|.+", self._text), 1):
            if match.end() - match.start() > MAX_LINE_LENGTH:
                raise InputError(
                    f"{self.at(number)} is longer than {MAX_LINE_LENGTH:,} characters; "
                    "give each city a line of its own"
                )
            yield match[0]


def _is_markup(cells: list[str], separator: str) -> bool:
    """Say whether a row is a code fence, or the rule under the header of a Markdown table."""
    is_rule = separator == "|" and len(cells[-1]) > 2 and not "".join(cells).strip(":-")
    return is_rule or cells[0].startswith("```")
