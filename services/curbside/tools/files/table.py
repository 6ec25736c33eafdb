"""Input records in a table: CSV with commas, semicolons or tabs, or a typed one put as CSV."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Final

from curbside.core.decoding.streams import mended
from curbside.core.decoding.words import MISSING, folded, shown, trimmed
from curbside.tools.files.fields import BadRecord, Fields, is_row_number
from curbside.tools.files.frames import FloatIds, drop_marks
from curbside.tools.files.header import UNCLOSED, cells_of, cleared, find_header
from curbside.tools.files.lenient import Lenient
from curbside.tools.files.lines import BLANK, MAX_LINE, TextLines
from curbside.tools.files.reading import Reading
from curbside_schemas.values import Record

_SPLIT_NUMBER: Final = re.compile(r"\D?\d+,(\d{1,3}|\d{3}\.\d+)")
_NO_HEADING: Final = "give it one, or remove it (in pandas, give index=False)"


class Table:
    def __init__(self, lines: TextLines, reading: Reading, is_typed: bool = False) -> None:
        self._lines = lines
        header = find_header(lines, reading)
        self._delimiter, self._names = header.delimiter, header.names
        self._headings = list(map(folded, header.headings))
        self._written = header.headings
        self._row_numbers = header.row_numbers
        self._type_at = self._names.index("type")
        self._width = max(index for index, name in enumerate(self._names, 1) if name)
        self._lenient = Lenient(lines, reading, self._fields_on)
        if not is_typed:
            self._lenient.style.point = "usual" if self._delimiter == "," else "open"
        # Typed cells show what is a number, and there 101.0 comes as 101.
        account, numbered = lines.source.account, bool(self._row_numbers)
        self._float_ids = None if is_typed else FloatIds(account, numbered)
        self._begins = self._size = 0  # of the row that is being read

    def __iter__(self) -> Iterator[Record]:
        rows = csv.reader(self._text(), delimiter=self._delimiter, strict=True)
        source, found = self._lines.source, False
        while True:
            self._begins, self._size = source.position + 1, 0
            try:
                if (row := next(rows, None)) is None:
                    break
                record = self._read(row)
            except (csv.Error, BadRecord, RecursionError) as error:
                self._refuse(error)
                continue
            if record is None:
                self._lines.pass_over(BLANK + self._size)
            else:
                found, self._lines.waste = True, 0
                yield record
        if not found:
            self._lenient.found_nothing()

    def _text(self) -> Iterator[str]:
        for line in self._lines:
            self._size += len(line)
            if self._size > MAX_LINE:
                self._lines.source.position = self._begins
                raise self._lines.source.error(UNCLOSED)
            yield cleared(line)

    def _read(self, row: list[str]) -> Record | None:
        if not (text := "".join(row).strip()):
            return None
        try:
            cells = list(map(str.strip, row) if text.isascii() else map(trimmed, map(mended, row)))
        except ValueError as error:
            raise BadRecord(error) from None
        if not any(cells) or text == "```" or self._is_header(cells):
            return None
        fields = self._fields(cells)
        if not fields or MISSING.issuperset(fields.values()):
            return None
        if self._float_ids is not None:
            self._float_ids.mend(fields, self._ahead)
        return self._lenient.read(fields)

    def _ahead(self) -> Iterator[Fields]:
        for line in self._lines.ahead():
            with suppress(BadRecord):
                if not self._is_header(cells := cells_of(line, self._delimiter)):
                    yield self._fields(cells)

    def _is_header(self, cells: list[str]) -> bool:
        """Files that were joined end to end repeat it."""
        has_type = len(cells) > self._type_at and cells[self._type_at].lower() == "type"
        return has_type and list(map(folded, cells)) == self._headings

    def _fields_on(self, line: str) -> Fields:
        return self._fields(cells_of(line, self._delimiter))

    def _fields(self, cells: list[str]) -> Fields:
        if len(cells) != len(self._names):
            self._check_length(cells)
        has_empty_cell = "" in cells
        self._clear_row_numbers(cells)
        fields = {name: cell for name, cell in zip(self._names, cells, strict=False) if cell}
        if "" in fields:
            raise BadRecord(f"{shown(fields[''])} is in a column with no heading; {_NO_HEADING}")
        if not MISSING.isdisjoint(cells):
            drop_marks(fields, has_empty_cell)
        return fields

    def _clear_row_numbers(self, cells: list[str]) -> None:
        for at in self._row_numbers:
            if at >= len(cells) or not cells[at]:
                continue
            if is_row_number(cells[at]):
                cells[at] = ""
            elif heading := self._written[at]:
                raise BadRecord(
                    f"{shown(cells[at])} is no row number; remove the column {shown(heading)}, "
                    f"or give --ignore {shown(heading)}"
                )

    def _check_length(self, cells: list[str]) -> None:
        """A lost or stray delimiter shifts the cells, and could make a price into a size."""
        counts = f"the row has {len(cells)} cells and the header has {len(self._names)}"
        if len(cells) < self._width:
            raise BadRecord(f"{counts}; leave a cell empty, but not out")
        if len(cells) > len(self._names):
            pairs = map(",".join, pairwise(cells)) if self._delimiter == "," else ()
            if any(cells[len(self._names) :]) or any(map(_SPLIT_NUMBER.fullmatch, pairs)):
                raise BadRecord(f"{counts}; quote any cell that holds {self._delimiter!r}")

    def _refuse(self, error: Exception) -> None:
        source = self._lines.source
        if source.position > self._begins:  # skipping this could take good lines with it
            ends, source.position = source.position, self._begins
            cause = UNCLOSED if isinstance(error, csv.Error) else error
            raise source.error(f"{cause} (the row runs on to line {ends})") from None
        if isinstance(error, csv.Error):
            error = BadRecord(f"this is not valid CSV ({error}); check the row's quotes")
        self._lenient.refuse(error, self._size)
