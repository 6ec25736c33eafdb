"""One pass over a table: its rows, and the way that it writes dates and numbers."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from itertools import islice
from typing import Final

from curbside.core.decoding import numbers
from curbside.core.decoding.style import Style
from curbside.tools.files.grid import Grid
from curbside.tools.files.reading import Reading
from curbside.tools.files.source import Source
from curbside.tools.market.table import values
from curbside.tools.market.table.columns import Columns
from curbside.tools.market.table_fields import HEADINGS

_SURVEYED: Final = 5_000
_NOT_NUMBERS: Final = ("ts", "date", "time", "symbol", "root", "underlying", "expiry", "right")


class Table:
    def __init__(self, source: Source, columns: Columns, reading: Reading) -> None:
        self.source = source
        self.columns = columns
        self.width = len(columns.header.headings)
        self.has_times = "ts" in columns or "date" in columns
        self.style = Style(reading.dates, reading.decimal, self._survey)
        self._grid = Grid(source)
        rows = iter(self._grid)
        next(rows, None)
        rows.close()
        if self._grid.delimiter is not None:
            self.style.point = "usual" if self._grid.delimiter == "," else "open"

    def rows(self) -> Iterator[list[str]]:
        return islice(self._grid, self.columns.header.length, None)

    def fitted(self, row: list[str]) -> list[str]:
        """A row of another width than the header's has lost cells, or has them out of place."""
        is_ragged = self.columns.layout.ragged
        if len(row) > self.width and (is_ragged or not any(row[self.width :])):
            return row[: self.width]
        if len(row) < self.width:
            read = [*self.columns.places.values(), *self.columns.codes]
            if self._grid.delimiter is None or not any(len(row) <= i < self.width for i in read):
                return row + [""] * (self.width - len(row))
        cause = "the file may be cut short"
        if len(row) > self.width:
            cause = f"put quotes round a value that has {self._grid.delimiter!r} in it"
        raise values.Unreadable(
            f"the row has {len(row)} cells, and should have {self.width}; {cause}"
        )

    def ahead(self) -> Iterator[list[str]]:
        """The rows again, without moving the source's position."""
        for row in islice(Grid(copy(self.source)), self.columns.header.length, None):
            with suppress(values.Unreadable):
                yield (row if len(row) == self.width else self.fitted(row)) + self.columns.added

    def _survey(self) -> None:
        """An expiry that is not otherwise read may still show the order of day and month."""
        places, rows = self.columns.places, list(islice(self.ahead(), _SURVEYED))
        dates = [places[name] for name in ("ts", "date", "expiry") if name in places]
        dates += self.columns.header.headed(HEADINGS["expiry"])
        amounts = [place for name, place in places.items() if name not in _NOT_NUMBERS]
        for columns, read in ((dates, values.day), (amounts, numbers.decimal)):
            cells = (row[place] for row in rows for place in columns if place < self.width)
            for text in dict.fromkeys(cells):
                with suppress(ValueError):
                    read(text, self.style)
