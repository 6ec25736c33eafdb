"""Turns each row of a table into records, and accounts for those that give none."""

from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from curbside.core.decoding.style import Ambiguous
from curbside.errors import InputError
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.table.cells import Cells, Row
from curbside.tools.market.table.classes import Classes, Underlying
from curbside.tools.market.table.pace import Pace, When
from curbside.tools.market.table.series import Skip, Subject, Subjects
from curbside.tools.market.table.table import Table
from curbside.tools.market.unreadable import refuse
from curbside_schemas.inputs import IndexValue, MarketQuote, UnderlyingTrade
from curbside_schemas.times import SECOND
from curbside_schemas.values import Record

_CLOSED: Final = Skip("not a trading day")
_NO_TRADE: Final = Skip("no trade, since its price or size is zero or empty")
_NO_VALUE: Final = Skip("an index or a stock, with no value or trade")
_RIGHTS: Final = {"call_": "C", "put_": "P"}
_MOST_PRICES: Final = 1 << 15
_MOST_BAD_IN_A_ROW: Final = 10_000


class _Look(NamedTuple):
    """One series at one time. A row has two for a call and a put, or for 15:45 and the close."""

    subject: Callable[[Row], Subject | Skip]
    when: When
    quote: Callable[[Row, int, str], MarketQuote] | None
    underlying_price: Callable[[Row], int] | None


class Rows:
    def __init__(self, table: Table, options: MarketOptions, classes: Classes) -> None:
        self._table = table
        self._reading = options.reading
        columns = table.columns
        cells, pace = Cells(table, options), Pace(table, options, classes)
        subjects = Subjects(table, options, classes)
        # A snapshot is of one time, so it leaves out DataShop's quote of 15:45.
        prefixes = [each for each in columns.quotes if each != "early_" or options.at is None]
        self._looks = [
            _Look(
                subjects.reader(_RIGHTS.get(prefix)),
                pace.reader(early=prefix == "early_"),
                cells.quote(prefix) if columns.quotes else None,
                cells.underlying_price("early_" if prefix == "early_" else ""),
            )
            for prefix in prefixes or columns.quotes or [""]
        ]
        self._price = cells.price()
        self._trade = cells.trade() if columns.has_trades else None
        self._are_bars = "volume" in columns
        self._prices_given: set[tuple[str, int, int]] = set()
        self._last_price = ("", 0, 0)
        self._last_good = 0  # the position of the last row that could be read
        self._first_bad: InputError | None = None

    def __iter__(self) -> Iterator[Record]:
        table, source = self._table, self._table.source
        width, added = table.width, table.columns.added
        subject_of, when, quote, underlying_price = self._looks[0]
        # Most rows are one quote and no more, and take the short way.
        if len(self._looks) > 1 or self._trade or underlying_price:
            quote = None
        for cells in table.rows():
            try:
                row = (cells if len(cells) == width else table.fitted(cells)) + added
                if (
                    quote is not None
                    and type(subject := subject_of(row)) is Subject
                    and (symbol := subject.symbol)
                    and (ts := when(row, subject))
                ):
                    record: Record = quote(row, ts, symbol)
                else:
                    records: list[Record] = []
                    skip = self._read(row, records)
                    if not records:
                        self._pass_over(cells, skip)
                        continue
                    record = records.pop()  # a row counts as its last record
                    for extra in records:
                        source.is_extra = True
                        yield extra
            except ValueError as error:
                self._refuse(cells, error)
                continue
            self._last_good = source.position
            yield record
        if self._first_bad and not self._last_good:
            raise InputError(f"{self._first_bad} (no record of this file can be read)")

    def _pass_over(self, cells: Row, skip: Skip | None) -> None:
        if skip is not None and not self._is_no_record(cells):
            self._last_good = self._table.source.position
            self._table.source.pass_over(*skip)

    def _is_no_record(self, cells: Row) -> bool:
        """Files that were joined end to end repeat their header."""
        is_remark = cells[0].startswith(("#", "```")) and len(cells) < self._table.width
        return is_remark or cells == self._table.columns.header.headings

    def _read(self, row: Row, records: list[Record]) -> Skip | None:
        skip = None
        for subject_of, when, quote, underlying_price in self._looks:
            subject = subject_of(row)
            if isinstance(subject, Skip):
                skip = subject
            elif (ts := when(row, subject)) is None:
                skip = _CLOSED
            elif subject.symbol is None:
                if not (price := self._price(row)):
                    return _NO_VALUE
                records.append(_value(ts, subject.underlying, price))
                return None
            else:
                first = len(records)
                if self._trade is not None:
                    skip = self._with_trade(row, ts, subject.symbol, quote, records)
                elif quote is not None:
                    records.append(quote(row, ts, subject.symbol))
                else:
                    skip = _NO_TRADE
                if underlying_price and len(records) > first:
                    price = underlying_price(row)
                    if price and self._is_news((subject.underlying.name, price, ts)):
                        records.insert(first, _value(ts, subject.underlying, price))
        return skip

    def _with_trade(
        self,
        row: Row,
        ts: int,
        symbol: str,
        quote_of: Callable[[Row, int, str], MarketQuote] | None,
        records: list[Record],
    ) -> Skip:
        """A trade meets the quote that prevailed. A bar's trades came before its closing quote."""
        assert self._trade is not None
        trade = self._trade(row, ts, symbol)
        quote = None if quote_of is None else quote_of(row, ts, symbol)
        if trade is None:
            if quote is not None:
                records.append(quote)
        elif quote is None or not (quote.bid or quote.ask or self._are_bars):
            records.append(trade)
        elif self._are_bars:
            records += trade, quote
        else:
            records += quote, trade
        return _NO_TRADE

    def _is_news(self, price: tuple[str, int, int]) -> bool:
        """Every series repeats the underlying's price, and a table may be in order of series."""
        last = self._last_price
        if price in self._prices_given or (
            price[:2] == last[:2] and 0 <= price[2] - last[2] < SECOND
        ):
            return False
        if len(self._prices_given) == _MOST_PRICES:
            self._prices_given.clear()
        self._prices_given.add(price)
        self._last_price = price
        return True

    def _refuse(self, row: Row, cause: ValueError) -> None:
        """Stop the run, or under --skip-bad pass over the row."""
        source = self._table.source
        if self._is_no_record(row):
            return
        if isinstance(cause, Ambiguous):  # skipping would drop the first 12 days of each month
            raise source.error(f"{cause}, or give {cause.option}") from None
        error = source.error(cause)
        refuse(error, source, self._reading)
        if source.position - self._last_good > _MOST_BAD_IN_A_ROW:
            raise InputError(f"{error} (too many rows on end cannot be read)") from None
        self._first_bad = self._first_bad or error


def _value(ts: int, underlying: Underlying, price: int) -> Record:
    if underlying.is_index:
        return IndexValue(ts, underlying.name, price)
    return UnderlyingTrade(ts, underlying.name, price)
