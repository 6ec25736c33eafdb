"""Turns Databento's records, named and in time order, into the recorded market.

Where a record cannot say what could be traded, the series' quote is withdrawn: in a halt, and
while its book may be wrong.
"""

from collections.abc import Iterable, Iterator
from typing import Final

import databento_dbn as dbn

from curbside.tools.files.dbn_records import CONSOLIDATED, NO_SIDE, Top, best_of, evening_after
from curbside.tools.files.source import Source
from curbside.tools.market.databento import records as r
from curbside.tools.market.databento.listing import has_expired
from curbside.tools.market.databento.order import ELSEWHERE
from curbside.tools.market.databento.records import (
    ACTION,
    BOOK,
    CLEAR,
    CONSOLIDATED_QUOTES,
    FLAGS,
    RTYPE,
    TRADE,
    UNDEF_PRICE,
    UNDEF_SIZE,
    DbnRecord,
    Tick,
)
from curbside_schemas.inputs import ListSeries, MarketQuote, MarketTrade
from curbside_schemas.values import Record

_EMPTY: Final[Top] = (NO_SIDE, NO_SIDE)
_BAD_BOOK: Final = dbn.F_MAYBE_BAD_BOOK
_NO_PLAIN_QUOTE: Final = frozenset([TRADE, CLEAR])
_CBOE: Final = 22
# Status actions: halt, pause, suspend and not available; and trading.
_HALTS: Final = (8, 9, 10, 15)
_TRADING: Final = 7
# Status reasons: none, scheduled, activation and expiry.
_ROUTINE: Final = (0, 1, 4, 5)
_IN_A_HALT: Final = "quoted during a halt"
_ONLY_AT_TRADES: Final = (
    "Some series are quoted only as they were at each trade, so their quotes may be stale."
)


class DatabentoMarket:
    def __init__(self, source: Source, size: int) -> None:
        self._source = source
        self._size = size  # of a side that has none
        self._begin_day(0)

    def _begin_day(self, ends: int) -> None:
        self._day_ends = ends
        self._standing: dict[str, Top] = {}
        self._quoted_at_trades: set[str] = set()
        self._by_exchange: dict[str, dict[int, Top]] = {}
        self._halted: dict[str, Top | None] = {}  # with the latest quote in the halt
        self._listed: set[str] = set()

    def records(self, entries: Iterable[DbnRecord]) -> Iterator[Record]:
        source = self._source
        for ts, position, symbol, body in entries:
            if ts >= self._day_ends:
                self._begin_day(evening_after(ts))
            if position != ELSEWHERE:
                source.position = position
            if isinstance(body, tuple):
                rtype, _, _, _, _, _, action, flags, _, bid, ask, bid_qty, ask_qty = body
                if (  # nearly every record is such a quote, so it takes a short cut
                    rtype in CONSOLIDATED_QUOTES
                    and action not in _NO_PLAIN_QUOTE
                    and not (flags & _BAD_BOOK or symbol in self._halted)
                    and symbol not in self._quoted_at_trades
                    and 0 < bid < ask < UNDEF_PRICE
                    and 0 < bid_qty < UNDEF_SIZE
                    and 0 < ask_qty < UNDEF_SIZE
                ):
                    self._standing[symbol] = (bid, bid_qty), (ask, ask_qty)
                    yield MarketQuote(ts, symbol, bid, bid_qty, ask, ask_qty)
                elif action == TRADE and rtype not in r.SAMPLED:
                    yield from self._trade(ts, symbol, body)
                elif quote := self._quote(ts, symbol, body):
                    yield quote
            elif isinstance(body, r.Status):
                yield from self._status(ts, symbol, body, is_own=position != ELSEWHERE)
            elif isinstance(body, r.Definition):
                yield from self._definition(ts, symbol, body)

    def _quote(self, ts: int, symbol: str, tick: Tick) -> MarketQuote | None:
        top: Top | None = self._top(tick)
        if tick[RTYPE] not in CONSOLIDATED_QUOTES:
            if tick[RTYPE] not in r.QUOTES:
                return self._pass_over("a record of a trade that is no trade", symbol)
            top = self._national_best(symbol, tick)
        if top is None:
            return self._pass_over("one exchange's quote, beside the consolidated one", symbol)
        if symbol in self._halted:
            self._halted[symbol] = top
            return self._pass_over(_IN_A_HALT, symbol)
        if tick[FLAGS] & _BAD_BOOK:
            self._pass_over("flagged as from a book that may be wrong", symbol)
            if self._standing.get(symbol, _EMPTY) == top:
                return None
            self._source.is_extra = True
        self._quoted_at_trades.discard(symbol)
        return self._put_up(ts, symbol, top)

    def _put_up(self, ts: int, symbol: str, top: Top) -> MarketQuote:
        self._standing[symbol] = top
        (bid, bid_qty), (ask, ask_qty) = top
        return MarketQuote(ts, symbol, bid, bid_qty, ask, ask_qty)

    def _top(self, tick: Tick) -> Top:
        if tick[ACTION] == CLEAR or tick[FLAGS] & _BAD_BOOK:
            return _EMPTY
        bid, ask, bid_qty, ask_qty = tick[BOOK:]
        if bid_qty == UNDEF_SIZE:
            bid_qty = self._size
        if ask_qty == UNDEF_SIZE:
            ask_qty = self._size
        return (
            (bid, bid_qty) if bid_qty and 0 < bid < UNDEF_PRICE else NO_SIDE,
            (ask, ask_qty) if ask_qty and 0 < ask < UNDEF_PRICE else NO_SIDE,
        )

    def _national_best(self, symbol: str, tick: Tick) -> Top | None:
        """The exchanges' quotes are combined until a consolidated one comes."""
        exchanges, publisher = self._by_exchange.setdefault(symbol, {}), tick[r.PUBLISHER]
        if publisher != CONSOLIDATED and CONSOLIDATED in exchanges:
            return None
        top = exchanges[publisher] = self._top(tick)
        if publisher == CONSOLIDATED or len(exchanges) == 1:
            return top
        return best_of(list(exchanges.values()))

    def _trade(self, ts: int, symbol: str, tick: Tick) -> Iterator[Record]:
        top = self._top_before(symbol, tick) if tick[RTYPE] in r.QUOTES else None
        if top is not None:
            yield self._put_up(ts, symbol, top)
        price, size = tick[r.PRICE], tick[r.SIZE]
        why = None
        if not (0 < price < UNDEF_PRICE and 0 < size < UNDEF_SIZE):
            why = "a trade with no price or no size"
        elif tick[FLAGS] & dbn.F_SNAPSHOT:
            why = "an earlier trade, repeated in a snapshot"
        if why is None:
            self._source.is_extra = top is not None
            yield MarketTrade(ts, symbol, price, size)
        elif top is None:
            self._pass_over(why, symbol)
        elif price == UNDEF_PRICE:
            self._source.account.note("Where a trade has no price, only its quote is used.")

    def _top_before(self, symbol: str, tick: Tick) -> Top | None:
        """A trade carries the quote that it met. Among other quotes, that is seldom news."""
        if symbol in self._halted:
            return None
        top: Top | None = self._top(tick)
        if symbol in self._quoted_at_trades or symbol not in self._standing:
            if symbol in self._quoted_at_trades:
                self._source.account.note(_ONLY_AT_TRADES)
            self._quoted_at_trades.add(symbol)
            return top
        if top == _EMPTY and not tick[FLAGS] & _BAD_BOOK:
            return None
        if symbol in self._by_exchange:
            top = self._national_best(symbol, tick)
        return None if top == self._standing[symbol] else top

    def _status(self, ts: int, symbol: str, status: r.Status, is_own: bool) -> Iterator[Record]:
        top = self._after(status, symbol, is_own)
        if top is not None:
            self._source.is_extra = not is_own
            yield self._put_up(ts, symbol, top)
        elif is_own and status.publisher in (_CBOE, CONSOLIDATED):
            self._source.account.used += 1
        elif is_own:
            self._source.account.is_of_use = True
            self._pass_over("the status of an exchange other than Cboe", symbol)

    def _after(self, status: r.Status, symbol: str, is_own: bool) -> Top | None:
        """The series' quote, if the status changes it."""
        is_halt = status.action in _HALTS or (
            status.is_trading == "N" and status.reason not in _ROUTINE
        )
        if status.publisher not in (_CBOE, CONSOLIDATED):
            return self._without(status.publisher, symbol) if is_halt else None
        if status.action == _TRADING or (status.is_trading == "Y" and not is_halt):
            return self._resume(symbol)
        if not is_halt and status.is_trading != "N":
            return None
        # This file cannot know what a file of another format has put up.
        may_stand = is_halt and is_own and symbol not in self._standing
        if is_halt:
            self._halted.setdefault(symbol, None)
        if may_stand or self._standing.get(symbol, _EMPTY) != _EMPTY:
            self._by_exchange.pop(symbol, None)
            return _EMPTY
        return None

    def _resume(self, symbol: str) -> Top | None:
        """The quote from before the halt is stale, so only one from within it comes back."""
        if symbol not in self._halted:
            return None
        self._standing.pop(symbol, None)
        held = self._halted.pop(symbol)
        if held is not None:
            self._source.account.use_after_all(_IN_A_HALT)
        return held

    def _without(self, publisher: int, symbol: str) -> Top | None:
        exchanges = self._by_exchange.get(symbol, {})
        if CONSOLIDATED in exchanges or exchanges.pop(publisher, _EMPTY) == _EMPTY:
            return None
        return None if symbol in self._halted else best_of(list(exchanges.values()))

    def _definition(self, ts: int, symbol: str, definition: r.Definition) -> Iterator[Record]:
        if definition.is_deleted:
            self._pass_over("a definition that is withdrawn", symbol)
        elif has_expired(symbol, ts):
            self._source.account.is_of_use = True
            self._pass_over("the definition of a series that has expired", symbol)
        elif symbol in self._listed:
            self._source.account.used += 1
        else:
            self._listed.add(symbol)
            yield ListSeries(ts, symbol)

    def _pass_over(self, why: str, symbol: str) -> MarketQuote | None:
        self._source.pass_over(why, symbol)
        return None
