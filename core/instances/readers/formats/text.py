"""Text as rows of cells, whatever the separator."""

import csv
import re
from collections.abc import Iterator, Set
from contextlib import suppress
from functools import cached_property
from itertools import islice, pairwise

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_LINE_LENGTH, MAX_LINES, refusal
from antjam.core.instances.readers import notation, words
from antjam.core.instances.readers.formats.characters import Text
from antjam.core.instances.readers.notation import counts_up, is_coordinate, is_cost, is_number
from antjam.core.instances.readers.table import Body, Row, Table

_SEPARATORS = ("\t", ";", "|", ",", " ")  # the rarer in names and numbers, the earlier
_SAMPLE_ROWS = 60
_SAMPLE_CELLS = 200
_LONG_TEXT = 2**20  # from here on, loading pyarrow pays


class TextTable(Table):
    """It holds only the text, so it stays small."""

    def __init__(self, place: str, text: Text) -> None:
        super().__init__(place)
        self._text = text
        start = text.start[: 2**21]
        self._start = start[: start.rfind("\n") + 1] if len(start) > _LONG_TEXT else ""
        declared = re.match(r'"?sep=([^"\n])"?.*\n', text.start[:1000], re.IGNORECASE)
        self._skipped_lines = 1 if declared else 0
        self.separator = declared[1] if declared else max(_SEPARATORS, key=self._fit)

    def __iter__(self) -> Iterator[Row]:
        return self._rows(self.separator)

    def column_names(self, header: Row) -> list[str]:
        names, below = header.cells, [row for row in self.sample if row.line > header.line]
        below = [row for row in below if not row.is_comment]
        if self.separator == " " and below and len(names) > len(below[-1].cells):
            names = self._names_with_spaces(header, below[-1])
        return ["", *names] if self._has_row_names(names, below) else names

    def body(self, first_line: int, width: int, labels: Set[int], numbers: Set[int]) -> Body:
        if len(self._text.start) > _LONG_TEXT:
            from antjam.core.instances.readers.formats.arrow import parsed_at_once

            rows = [row for row in self.sample if row.line >= first_line]
            if body := parsed_at_once(self._text, self.separator, rows, width, labels, numbers):
                return body
        return super().body(first_line, width, labels, numbers)

    def _names_with_spaces(self, header: Row, row: Row) -> list[str]:
        """Where spaces also part the cells, a name of two words moves those behind it."""
        line, width = self._line(header.line).strip().lstrip("#% "), len(row.cells)
        single = re.findall(r'"[^"]*"|\S+(?: [(\[]\S*)?', line)
        wide = re.split(r"\s{2,}|\t", line)
        for names in (single, wide):
            if len(names) == width:
                return [name.strip('"') for name in names]
        for names in (wide, single):
            axes = [at for at, name in enumerate(names) if words.axis_of(name)]
            # Nothing before the axes can be half of a name.
            is_anchored = axes and (axes[0] < 2 or not is_number(row.cell(axes[0] - 1)))
            if is_anchored and len(axes) == axes[-1] - axes[0] + 1 > 1:
                return [name.strip('"') for name in names]
        fault = f"the header has {len(single)} words for {width} columns"
        raise self.refusal(header, fault, "write names without spaces, or part the cells by commas")

    def _has_row_names(self, names: list[str], below: list[Row]) -> bool:
        """Say whether rows start with a name of their own that has no column name, as R's do."""
        firsts = [row.cells[0] for row in below]
        is_one_more = all(len(row.cells) + row.trailing_blanks == len(names) + 1 for row in below)
        if not (below and is_one_more and names[0] and len(set(firsts)) == len(firsts)):
            return False
        line = self._line(below[0].line).strip()
        if line.startswith('"') and line.count('"') < 2 * len(below[0].cells):
            return True
        if axis := [at for at, name in enumerate(names) if words.axis_of(name)][:1]:
            under = (row.cell(axis[0]) for row in below)
            if not any(map(is_coordinate, under)):
                return True
        has_own_ids = words.is_numbering(names[0]) or words.is_naming(names[0])
        return self.separator != "," and not has_own_ids and counts_up(firsts)

    def _fit(self, separator: str) -> tuple[bool, ...]:
        """Rank a separator: by giving a header, then many rows with numbers side by side."""
        sample = []
        with suppress(InputError):
            for row in islice(self._rows(separator), _SAMPLE_ROWS):
                sample.append(row.cells[:_SAMPLE_CELLS])
        numbers = [[is_coordinate(cell) or is_cost(cell) for cell in cells] for cells in sample]
        has_numbers = any(sum(row) >= 2 for row in numbers)
        side_by_side = sum(any(map(all, pairwise(row))) for row in numbers)
        widths = {len(row) if any(row) else 0 for row in numbers[len(numbers) // 2 :]}
        has_pairs = any(row[1:] and any(map(notation.split_pair, row[:20])) for row in sample[-3:])
        is_list = len(widths) == 1 and min(widths) >= 3
        has_axes = has_numbers and any(map(words.names_axes, sample))
        return (
            has_axes or (is_list and any(map(words.names_ends, sample[:10]))),
            side_by_side >= max(1, len(sample) // 2) or (is_list and separator not in " ,"),
            is_list and separator == ",",
            has_numbers or has_pairs,
            sum(len(cells) > 1 for cells in sample) > len(sample) / 2,
        )

    def _line(self, number: int) -> str:
        return next(islice(self._lines(), number - 1, None))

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
                row = Row.of(line, cells)
                if cells and line > self._skipped_lines and not _is_markup(cells, separator):
                    yield row
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{self.at(line)}: {error}; is a closing quote missing?") from None

    def _joined_lines(self, line: int, cells: list[str], separator: str) -> list[str]:
        """Allow line breaks in a quoted name, but not a stray quote that swallows whole rows."""
        for piece in (piece for cell in cells if "\n" in cell for piece in cell.split("\n")):
            if sum(is_number(part.strip()) for part in piece.split(separator)) >= 2:
                fault = "a quote opens here and takes in the rows below"
                raise refusal(self.at(line), fault, "close or remove it")
        return [cell.replace("\n", " ") for cell in cells]

    def _lines(self) -> Iterator[str]:
        """The first come from the text's start, so that a long list need never be decoded."""
        yield from self._split(self._start)
        yield from islice(self._split(self._all), self._start.count("\n"), None)

    @cached_property
    def _all(self) -> str:
        text = self._text.whole.rstrip(",; \t\n")  # a sheet may end in a million empty rows
        if text.count("\n") > MAX_LINES:
            way_out = "only a list of edges whose rows are all alike may be longer"
            raise refusal(self.place, f"it has more than {MAX_LINES:,} lines", way_out)
        return text

    def _split(self, text: str) -> Iterator[str]:
        for number, match in enumerate(re.finditer(r".*\n|.+", text), 1):
            if match.end() - match.start() > MAX_LINE_LENGTH:
                fault = f"is longer than {MAX_LINE_LENGTH:,} characters"
                raise InputError(f"{self.at(number)} {fault}; give each city a line of its own")
            yield match[0]


def _is_markup(cells: list[str], separator: str) -> bool:
    """Say whether a row is a code fence, a rule of Markdown's or psql's, or its count of rows."""
    is_rule = separator == "|" and len(cells[-1]) > 2 and not "".join(cells).strip(":-+")
    return is_rule or bool(re.match(r"```|\(\d+ rows\)$", cells[0]))
