"""The rows of a table as text, whatever file holds it."""

import csv
from collections.abc import Generator, Iterable, Iterator
from itertools import chain
from typing import Final

from curbside.core.decoding.streams import legible
from curbside.core.decoding.words import MISSING, trimmed
from curbside.tools.files.delimiter import find_delimiter, stated_delimiter
from curbside.tools.files.header import UNCLOSED, cleared
from curbside.tools.files.lines import BLANK, TextLines
from curbside.tools.files.source import Source
from curbside.tools.files.typed import typed_table

CSV: Final = "CSV"
_TITLE_LINES: Final = 5


class Grid:
    """Iterating gives each row that is not blank, titles included, and keeps the position.

    Cells are trimmed text, and an empty one is "". `delimiter` is known from the first row on,
    and is None if the file has typed cells: its numbers then have a point, and its dates and
    times are ISO 8601. `format` is known from then on too.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.delimiter: str | None = None
        self.format = CSV

    def __iter__(self) -> Generator[list[str]]:
        with self.source.open() as stream:
            if (table := typed_table(self.source, stream)) is None:
                yield from self._text_rows(TextLines(self.source, stream))
                return
            self.format = table.format
            for self.source.position, row in enumerate(table.rows, table.rows_begin_at):
                if any(cells := _without_marks(row)):
                    yield cells

    def _text_rows(self, lines: TextLines) -> Iterator[list[str]]:
        """Most lines need only splitting, which is several times quicker than parsing them."""
        ahead, rest = lines.ahead(), iter(lines)
        if stated := stated_delimiter(ahead[0] if ahead else ""):
            next(rest)
        self.delimiter = delimiter = stated or find_delimiter(ahead)
        for line in rest:
            if not line.isascii():
                cells = [trimmed(legible(cell)) for cell in self._parsed(line, lines, delimiter)]
            elif '"' in line:
                cells = list(map(str.strip, self._parsed(line, lines, delimiter)))
            elif " " in line or "\t" in line:
                cells = list(map(str.strip, line.split(delimiter)))
            else:
                cells = line.rstrip("\n").split(delimiter)
            if "Na" in line or "<NA>" in line or "nan" in line:
                cells = _without_marks(cells)
            if any(cells):
                lines.waste = 0
                yield cells
            else:
                lines.pass_over(BLANK + len(line))

    def _parsed(self, line: str, lines: TextLines, delimiter: str) -> list[str]:
        """A quoted cell may run over lines, but only if it ends properly."""
        begins, is_open = self.source.position, bool(line.count('"') % 2)
        if is_open and begins <= _TITLE_LINES and _has_stray_quote(line, lines.ahead(), delimiter):
            return line.replace('"', "").split(delimiter)
        try:
            return _row(chain([line], lines) if is_open else [line], delimiter, strict=is_open)
        except csv.Error as error:
            self.source.position = begins
            cause = UNCLOSED if is_open else f"this is not valid CSV ({error})"
            raise self.source.error(cause) from None


def _row(lines: Iterable[str], delimiter: str, strict: bool) -> list[str]:
    text = map(cleared, lines) if strict else lines
    return next(csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=strict), [])


def _has_stray_quote(title: str, ahead: list[str], delimiter: str) -> bool:
    """With nothing after it, the line is rather the end of a file that is cut short."""
    try:
        _row([title, *ahead], delimiter, strict=True)
    except csv.Error:
        return bool(ahead)
    return False


def _without_marks(cells: list[str]) -> list[str]:
    if MISSING.isdisjoint(cells):
        return cells
    return ["" if cell in MISSING else cell for cell in cells]
