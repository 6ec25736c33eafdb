"""A table's header, and the search of it for the column that holds a field."""

from collections.abc import Callable, Collection
from typing import Final

from curbside.tools.market.options import MarketOptions
from curbside.tools.market.table.layouts import PLAIN, layout_of
from curbside.tools.market.table_fields import HEADINGS, KNOWN, fold

_MOST_LISTED: Final = 12


class Unclear(Exception):
    """The columns of a table cannot be told. The text follows the file's name in a message."""


class Header:
    """With `by_number`, --market-column may count columns from 1, and there need be no header."""

    def __init__(self, rows: list[list[str]], options: MarketOptions, by_number: bool) -> None:
        self._options = options
        self._by_number = by_number
        self.length = _length(rows, {*KNOWN, *map(fold, options.columns.values())})  # in rows
        if by_number and not self.length and not any(cell[:1].isdigit() for cell in rows[0]):
            self.length = 1
        self.headings = rows[self.length - 1] if self.length else [""] * len(rows[0])
        self.sample = rows[self.length :]
        self.folded = [fold(heading) for heading in self.headings]
        self.layout = layout_of(self.folded)
        # By field, the column that the user names, or None for a field that is not to be read.
        self.mapped: dict[str, int | None] = {}
        for name, heading in options.columns.items():
            if not heading:
                self.mapped[name] = None
            elif (place := self._place_named(name, heading)) is not None:
                self.mapped[name] = place

    def _place_named(self, name: str, heading: str) -> int | None:
        if places := [i for i, each in enumerate(self.headings) if each == heading]:
            return self.only(name, places)
        if places := [i for i, each in enumerate(self.folded) if each == fold(heading) != ""]:
            return self.only(name, places)
        if self._by_number and heading.isdecimal() and 0 < int(heading) <= len(self.headings):
            return int(heading) - 1
        return None

    def place_of(self, heading: str) -> int | None:
        return self.folded.index(fold(heading)) if fold(heading) in self.folded else None

    def stated(self, name: str) -> int | None:
        """The column that the user or the vendor's layout gives to a field."""
        if name in self.mapped:
            return self.mapped[name]
        heading = self.layout.columns.get(name)
        return self.place_of(heading) if heading else None

    def find(self, name: str, fits: Callable[[list[str]], bool] | None = None) -> int | None:
        """`fits` says whether a column's first values could be those of the field."""
        if name in self.mapped or self.stated(name) is not None:
            return self.stated(name)
        places = self.headed(HEADINGS.get(name, ()))
        return self.only(name, [i for i in places if fits is None or fits(self.values(i))])

    def headed(self, headings: Collection[str]) -> list[int]:
        taken = self.mapped.values()
        return [i for i, each in enumerate(self.folded) if each in headings and i not in taken]

    def only(self, name: str, places: list[int]) -> int | None:
        if len(places) > 1:
            first, second = (self.headings[place] for place in places[:2])
            choice = places[0] + 1 if first == second else first
            raise Unclear(
                f"has two columns that could be {name}, {first!r} and {second!r}; "
                f"say which, as in --market-column '{name}={choice}'"
            )
        return places[0] if places else None

    def values(self, place: int) -> list[str]:
        return [row[place] for row in self.sample if place < len(row) and row[place]]

    def described(self) -> str:
        """For a message about a field that the table lacks."""
        missing = [text for name, text in self._options.columns.items() if name not in self.mapped]
        if not self.length:
            return "It has no header, so --market-column counts its columns from 1"
        text = f"Its headings are {listed(self.headings)}"
        return f"{text}, and not {listed(missing)}" if missing else text


def listed(headings: list[str]) -> str:
    names = [heading[:40] for heading in headings if heading]
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def _length(rows: list[list[str]], known: set[str]) -> int:
    """The header is the row with the most known headings. Titles may come before it."""
    best, most = 0, 1
    for number, row in enumerate(rows, 1):
        headings = {fold(cell) for cell in row if cell[:1] and not cell[0].isdigit()}
        count = len(headings & known)
        if count <= 1 and len(headings) > 1 and layout_of(headings) is not PLAIN:
            count = 2
        if count > most:
            best, most = number, count
    return best
