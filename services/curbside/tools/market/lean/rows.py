"""The rows of Lean's files as records. A bar applies at its end, with its closing values."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Final
from zoneinfo import ZoneInfo

from curbside.core.decoding.words import shown
from curbside.tools.market.formats import Turn
from curbside.tools.market.lean.names import LeanName
from curbside.tools.market.underlyings import Underlying, closes_on, underlying_of
from curbside_schemas.inputs import MarketQuote, MarketTrade
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import EASTERN, HOUR, MINUTE, SECOND, parse_time
from curbside_schemas.values import Record

Cells = list[bytes]

CENTRAL: Final = ZoneInfo("America/Chicago")
# Lean's market-hours database keeps these indexes in Eastern time, and any other in Central.
_EASTERN_INDEXES: Final = frozenset(["DJX", "MRUT", "OEX", "RUT", "XEO", "XSP"])
_SCALED: Final = DOLLAR // 10_000
_MILLISECOND: Final = SECOND // 1000
_LENGTHS: Final = {"tick": 0, "second": SECOND, "minute": MINUTE}
_NUMBER: Final = re.compile(rb"\d{1,13}(?:\.\d{0,30})?")
_DATED: Final = re.compile(rb"(\d{8}) (\d\d:\d\d)")
_NO_TRADE: Final = "it has no price or no volume"
_SUSPICIOUS: Final = "Lean marks it as suspicious"


def index_named(ticker: str) -> Underlying | None:
    """An index on which options are listed. Any other ticker is taken for a stock or a fund."""
    return Underlying(ticker, is_index=True) if underlying_of(ticker).is_index else None


def zone_of(member: LeanName) -> ZoneInfo:
    is_index = not member.is_option and index_named(member.ticker)
    return CENTRAL if is_index and member.ticker not in _EASTERN_INDEXES else EASTERN


def turn_of(member: LeanName) -> Turn:
    if not member.is_option:
        return Turn.UNDERLYING
    return Turn.QUOTES if member.kind == "quote" else Turn.TRADES


class Rows:
    """Reads the rows of one member. `record` gives the reason instead, for a row of no use."""

    __slots__ = ("_daily", "_make", "_midnight", "_symbol", "_width", "_zone", "member")

    def __init__(self, member: LeanName) -> None:
        self.member = member
        self._daily = True  # until a row begins at some other time than midnight
        self._zone = zone_of(member)
        self._symbol = "" if member.osi is None else member.osi.symbol
        self._midnight = 0 if member.day is None else _midnight(member.day, self._zone)
        self._width, self._make = _LAYOUTS[turn_of(member), member.resolution == "tick"]

    def time(self, cell: bytes) -> int:
        if self.member.day is None:
            return self._end_of_long_bar(cell)
        since_midnight = _number(cell, _MILLISECOND, "time")
        if not cell or since_midnight >= 24 * HOUR:
            raise ValueError(f"field time: {_shown(cell)} is not milliseconds since midnight")
        return self._midnight + since_midnight + _LENGTHS[self.member.resolution]

    def record(self, ts: int, cells: Cells) -> Record | str:
        if len(cells) < self._width or any(cells[self._width + 1 :]):
            raise ValueError(f"the row has {len(cells)} cells, and Lean's have {self._width}")
        return self._make(self, ts, cells)

    def _end_of_long_bar(self, cell: bytes) -> int:
        """A day ends with RTH, and an hour in which trading ends is cut short there."""
        day, begins = _dated(cell, self._zone)
        self._daily = self._daily and cell.endswith(b" 00:00")
        osi = self.member.osi
        closes = closes_on(day, self.member.ticker)
        if closes is None:
            return _midnight(day + timedelta(days=1), self._zone) if self._daily else begins + HOUR
        rth, last = closes.rth, closes.day
        if osi is None:
            rth = last = closes.stocks
        elif osi.expiry == day:
            rth = last = closes.expiring
        if self._daily:
            return rth
        return last if begins < last < begins + HOUR else begins + HOUR

    def _quote_bar(self, ts: int, cells: Cells) -> Record:
        return self._quote(ts, cells[4], cells[5], cells[9], cells[10])

    def _quote_tick(self, ts: int, cells: Cells) -> Record | str:
        return _SUSPICIOUS if cells[-1] == b"1" else self._quote(ts, *cells[1:5])

    def _quote(self, ts: int, bid: bytes, bid_size: bytes, ask: bytes, ask_size: bytes) -> Record:
        return MarketQuote(
            ts, self._symbol, *_side(bid, bid_size, "bid"), *_side(ask, ask_size, "ask")
        )

    def _trade_bar(self, ts: int, cells: Cells) -> Record | str:
        price, qty = _side(cells[4], cells[5], "close")
        return _NO_TRADE if price is None else MarketTrade(ts, self._symbol, price, qty)

    def _trade_tick(self, ts: int, cells: Cells) -> Record | str:
        if cells[5] == b"1":
            return _SUSPICIOUS
        price, qty = _side(cells[1], cells[2], "price")
        return _NO_TRADE if price is None else MarketTrade(ts, self._symbol, price, qty)

    def _underlying_bar(self, ts: int, cells: Cells) -> Record | str:
        return self._underlying(ts, cells[4])

    def _underlying_tick(self, ts: int, cells: Cells) -> Record | str:
        return _SUSPICIOUS if cells[5] == b"1" else self._underlying(ts, cells[1])

    def _underlying(self, ts: int, cell: bytes) -> Record | str:
        index = index_named(self.member.ticker)
        price = _number(cell, DOLLAR if index else _SCALED, "close")
        underlying = index or Underlying(self.member.ticker, is_index=False)
        return underlying.priced(ts, price) if price else _NO_TRADE


# By what a member holds and whether it is of ticks: the cells in a row, and how to read them.
_LAYOUTS: Final[dict[tuple[Turn, bool], tuple[int, Callable[[Rows, int, Cells], Record | str]]]] = {
    (Turn.QUOTES, False): (11, Rows._quote_bar),
    (Turn.QUOTES, True): (7, Rows._quote_tick),
    (Turn.TRADES, False): (6, Rows._trade_bar),
    (Turn.TRADES, True): (6, Rows._trade_tick),
    (Turn.UNDERLYING, False): (6, Rows._underlying_bar),
    (Turn.UNDERLYING, True): (6, Rows._underlying_tick),
}


def _side(price: bytes, size: bytes, field: str) -> tuple[int | None, int]:
    amount = _number(price, _SCALED, field)
    qty, fraction = divmod(_number(size, DOLLAR, f"{field} size"), DOLLAR)
    if fraction:
        raise ValueError(f"field {field} size: {_shown(size)} is not a whole number")
    return (amount, qty) if amount and qty else (None, 0)


def _number(cell: bytes, unit: int, field: str) -> int:
    """An empty cell is zero."""
    if cell.isdigit() and len(cell) < 10:
        return int(cell) * unit
    if cell and not _NUMBER.fullmatch(cell):
        raise ValueError(f"field {field}: {_shown(cell)} is not a number of 0 or more")
    number = round(Decimal(cell.decode() or 0) * unit)
    if number >= DOLLAR * DOLLAR:
        raise ValueError(f"field {field}: {_shown(cell)} is too large")
    return number


def _shown(cell: bytes) -> str:
    return shown(cell.decode(errors="replace"))


@lru_cache(maxsize=1 << 10)
def _midnight(day: date, zone: ZoneInfo) -> int:
    """By the offset of the trading hours, should the clocks have changed in the night."""
    return int(datetime.combine(day, time(12), zone).timestamp()) * SECOND - 12 * HOUR


@lru_cache(maxsize=1 << 12)
def _dated(cell: bytes, zone: ZoneInfo) -> tuple[date, int]:
    try:
        if match := _DATED.fullmatch(cell):
            day, clock = (
                date.fromisoformat(match[1].decode()),
                time.fromisoformat(match[2].decode()),
            )
            return day, parse_time(int(datetime.combine(day, clock, zone).timestamp()) * SECOND)
    except ValueError:
        pass
    raise ValueError(f"field time: {_shown(cell)} is not a time such as 20210104 09:00")
