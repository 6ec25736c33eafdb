"""A chain downloaded from Cboe's delayed-quote page, as it came or saved from a spreadsheet.

Each row has a strike's call and its put, which count as two records. Only their symbols, bids
and offers are read, so it does not matter what a spreadsheet has made of the other columns.
Downloads that have been joined end to end each keep their own title.
"""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache, partial
from typing import Final

from curbside.core.decoding import numbers, words
from curbside.core.decoding.style import Ambiguous, Style
from curbside.errors import InputError
from curbside.tools.files.account import FILTERED_OUT
from curbside.tools.files.grid import Grid
from curbside.tools.files.source import Source
from curbside.tools.inspection.words import moment
from curbside.tools.market.cboe import json_chain
from curbside.tools.market.cboe import title as titles
from curbside.tools.market.cboe.columns import Half, Named, halves_of, series_named
from curbside.tools.market.cboe.snapshot import Side, Snapshot, price_of, side
from curbside.tools.market.formats import Context, Glimpse, Reader
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.unreadable import refuse
from curbside_schemas.osi import Osi
from curbside_schemas.values import Record

_NO_SERIES: Final = "it is a row with no series"
_ONE_EXCHANGE: Final = "it is one exchange's quote, and the file has another for its series"
_CUT_SHORT: Final = "the row is cut short; download the chain again"
_NO_PRICE: Final = frozenset(["", "-", "--", "0"])
_MOST_TITLE_ROWS: Final = 40


def recognise(glimpse: Glimpse, context: Context) -> Reader | None:
    if json_chain.is_chain(glimpse):
        return json_chain.reader(glimpse.source, context.options)
    for at, row in enumerate(glimpse.rows):
        if halves := halves_of(row):
            return _reader(glimpse, at, halves, context.options)
    return None


def _reader(glimpse: Glimpse, at: int, halves: list[Half], options: MarketOptions) -> Reader | None:
    source, title, rows = glimpse.source, glimpse.rows[:at], glimpse.rows[at + 1 :]
    roots = {named.osi.root for row in rows for named in _named_in(row, halves) if named}
    if not roots and len(halves) == 1:  # some other table, with a count of calls
        return None
    head = glimpse.head
    try:
        taken = titles.time_of(title, options, head).ts
    except ValueError as error:
        raise InputError(f"{source.name}: {error}") from None
    sample = [cell for row in rows for cell in row]

    def read() -> Iterator[Record]:
        return _Chain(source, options, head, sample).records()

    return Reader("a Cboe chain", read, "snapshot", roots=frozenset(roots), taken=taken)


def _named_in(row: list[str], halves: list[Half]) -> list[Named | None]:
    return [series_named(_cell(row, half.symbol)) for half in halves]


def _cell(row: list[str], at: int) -> str:
    return row[at] if at < len(row) else ""


def _price(style: Style, cell: str) -> int:
    return price_of(Decimal(numbers.decimal(cell, style)))


class _Chain:
    """One pass over a file. `sample` has some of its cells, which show its decimal mark."""

    def __init__(
        self, source: Source, options: MarketOptions, head: bytes, sample: list[str]
    ) -> None:
        self._source = source
        self._options = options
        self._head = head
        self._sample = sample
        self._grid = Grid(source)
        self._style = Style(options.reading.dates, options.reading.decimal, self._survey)
        self._price = lru_cache(maxsize=1 << 10)(partial(_price, self._style))
        self._header: list[str] = []
        self._halves: list[Half] = []
        self._snapshot: Snapshot | None = None
        self._previous: list[Named | None] = []
        # Rows with no series, and their positions. They are a title if a header follows.
        self._loose: list[tuple[int, list[str]]] = []

    def records(self) -> Iterator[Record]:
        for row in self._grid:
            if any(named := _named_in(row, self._halves)):
                self._account_for_loose_rows()
                yield from self._strike(row, named)
                self._previous = named
            elif halves := halves_of(row):
                self._begin(row, halves)
            else:
                self._loose.append((self._source.position, row))
                if len(self._loose) > _MOST_TITLE_ROWS:
                    self._account_for_loose_rows()
        self._account_for_loose_rows()

    def _begin(self, header: list[str], halves: list[Half]) -> None:
        title = [row for _, row in self._loose]
        self._header, self._halves, self._loose = header, halves, []
        if self._grid.delimiter is not None:
            self._style.point = "usual" if self._grid.delimiter == "," else "open"
        if any(half.bid_size is None or half.ask_size is None for half in halves):
            size = self._options.size
            self._source.account.note(f"It has no sizes, so each is {size:,}; see --market-size.")
        if title or self._snapshot is None:
            self._snapshot = Snapshot(
                self._source, self._time_of(title), titles.underlying_value(title)
            )

    def _time_of(self, title: list[list[str]]) -> int:
        head, self._head = self._head, b""
        try:
            ts, has_zone = titles.time_of(title, self._options, head)
        except ValueError as error:
            raise self._source.error(error) from None
        if not has_zone:
            self._source.account.note(
                f"The title names no zone, and was read as {moment(ts)}; see --market-zone."
            )
        return ts

    def _account_for_loose_rows(self) -> None:
        """One with prices and damaged symbols is an error. Any other is a remark or a total."""
        source, position = self._source, self._source.position
        for source.position, row in self._loose:
            has_prices = any(_cell(row, half.ask)[-1:].isdigit() for half in self._halves)
            if has_prices and any(_cell(row, half.symbol) for half in self._halves):
                for half in self._halves:
                    self._refuse(self._not_a_series(row, half))
            else:
                source.pass_over(_NO_SERIES, " ".join(row).strip())
        source.position, self._loose = position, []

    def _strike(self, row: list[str], series: list[Named | None]) -> Iterator[Record]:
        assert self._snapshot is not None
        for half, named in zip(self._halves, series, strict=True):
            if named is None:
                if self._is_cut(row, half) or any(_cell(row, at) for at in half[1:4]):
                    self._refuse(self._not_a_series(row, half))
            elif not self._options.selection.picks(named.osi):
                self._source.pass_over(FILTERED_OUT)
            elif named.one_exchange and self._follows(named.osi):
                self._source.pass_over(_ONE_EXCHANGE, row[half.symbol])
            elif sides := self._sides(row, half):
                yield from self._snapshot.records(named.osi.symbol, *sides)

    def _follows(self, osi: Osi) -> bool:
        """Old files give a series' best quote, and then each exchange's."""
        return any(named and named.osi == osi for named in self._previous)

    def _is_cut(self, row: list[str], half: Half) -> bool:
        """A cell that ends a short line may itself have lost digits."""
        last = max(at for at in half[1:] if at is not None)
        width = len(self._header)
        return self._grid.delimiter is not None and len(row) < width and len(row) <= last + 1

    def _not_a_series(self, row: list[str], half: Half) -> str:
        if self._is_cut(row, half):
            return _CUT_SHORT
        return (
            f"field {half.name}: {words.shown(_cell(row, half.symbol))} is not a series; "
            "write it as SPXW231215C04500000"
        )

    def _sides(self, row: list[str], half: Half) -> tuple[Side, Side] | None:
        try:
            if self._is_cut(row, half):
                raise ValueError(_CUT_SHORT)
            if any(row[len(self._header) :]):
                raise ValueError("the row has more cells than the header; check its separators")
            bid = self._side(row, f"{half.name}' bid", half.bid, half.bid_size)
            return bid, self._side(row, f"{half.name}' ask", half.ask, half.ask_size)
        except Ambiguous as doubt:
            raise self._source.error(f"{doubt}, or give {doubt.option}") from None
        except ValueError as error:
            self._refuse(error)
            return None

    def _side(self, row: list[str], field: str, price_at: int, size_at: int | None) -> Side:
        price, size = _cell(row, price_at), "" if size_at is None else _cell(row, size_at)
        if price in _NO_PRICE:
            return None, 0
        try:
            return side(
                self._price(price),
                numbers.whole(size, self._style) if size else self._options.size,
            )
        except Ambiguous:
            raise
        except ValueError as error:
            raise ValueError(f"field {field}: {error}") from None

    def _refuse(self, cause: object) -> None:
        refuse(self._source.error(cause), self._source, self._options.reading)

    def _survey(self) -> None:
        for cell in self._sample:
            with suppress(ValueError):
                numbers.decimal(cell, self._style)
