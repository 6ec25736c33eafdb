"""The price at which each series is valued: its last midpoint, or else its last trade."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from curbside.matcher.market_data import firm_price
from curbside_schemas import conditions, events, inputs
from curbside_schemas.osi import parse_symbol, root_of

Source = Literal[
    "market_quote",
    "bbo",
    "away_quote",
    "last_trade",
    "settlement_value",
    "index_close",
    "underlying_trade",
]
_Heard = inputs.MarketQuote | inputs.AwayQuote | inputs.AwayTrade


class Mark(NamedTuple):
    price: int
    source: Source
    ts: int


@dataclass(slots=True)
class _Root:
    trade_date: date = date.min
    is_closed: bool = False


@dataclass(slots=True)
class _Series:
    root: _Root = field(default_factory=_Root)
    midpoint: Mark | None = None
    recorded_on: date | None = None  # the trade date of its last recorded quote
    last_trade: Mark | None = None
    last_trade_id: int | None = None
    is_held: bool = False


class Marks:
    """It keeps the listed series, and of the expired ones only those that a member traded."""

    def __init__(self) -> None:
        self._roots: dict[str, _Root] = {}
        self._listed: dict[str, _Series] = {}  # by symbol, padded and not
        self._expired: dict[str, _Series] = {}
        self._unlisted: _Heard | None = None  # its series may be listed by the next event

    def of(self, symbol: str) -> Mark | None:
        series = self._listed.get(symbol) or self._expired.get(symbol)
        return None if series is None else series.midpoint or series.last_trade

    def has_expired(self, symbol: str) -> bool:
        return symbol in self._expired

    def status(self, event: events.Status) -> None:
        root = self._roots.setdefault(event.root, _Root())
        root.trade_date, root.is_closed = event.trade_date, event.state == "closed"

    def listing(self, event: events.Listing) -> None:
        symbol, unpadded = event.symbol, event.symbol.replace(" ", "")
        if event.active:
            root = self._roots.setdefault(root_of(symbol), _Root())
            self._listed[symbol] = self._listed[unpadded] = _Series(root)
            heard, self._unlisted = self._unlisted, None
            if heard is not None and heard.number == event.cause:
                self.hear(heard)
        elif (series := self._listed.pop(symbol, None)) is not None:
            self._listed.pop(unpadded, None)
            if series.is_held:
                self._expired[symbol] = series

    def hear(self, record: _Heard) -> None:
        """A price from outside. It counts only if the exchange lists the series."""
        series = self._listed.get(record.symbol)
        if series is None and (osi := parse_symbol(record.symbol)) is not None:
            series = self._listed.get(osi.symbol)
        if series is None:
            self._unlisted = record
        elif isinstance(record, inputs.MarketQuote):
            _recorded_quote(series, record)
        elif isinstance(record, inputs.AwayQuote):
            _two_sided(series, record, "away_quote")
        elif record.price > 0 and not record.complex:
            series.last_trade = Mark(record.price, "last_trade", record.ts)
            series.last_trade_id = None

    def bbo(self, event: events.Bbo) -> None:
        if (series := self._listed.get(event.symbol)) is not None:
            _two_sided(series, event, "bbo")

    def trade(self, event: events.Trade) -> None:
        series = self._traded(event.symbol)
        series.last_trade = Mark(event.price, "last_trade", event.ts)
        series.last_trade_id = event.trade_id

    def recorded_trade(self, event: events.MarketTrade) -> None:
        series = self._listed.get(event.symbol)
        if (
            series is not None
            and event.kind == "simple"
            and event.condition != conditions.LATE_OUT_OF_SEQUENCE
        ):
            series.last_trade = Mark(event.price, "last_trade", event.ts)
            series.last_trade_id = event.trade_id

    def correction(self, event: events.TradeCorrected) -> None:
        series = self._expired.get(event.new_symbol) or self._traded(event.new_symbol)
        if series.last_trade_id == event.trade_id or event.new_symbol != event.symbol:
            price = event.close if event.new_price is None else event.new_price
            series.last_trade = Mark(price, "last_trade", event.traded_at) if price else None
            series.last_trade_id = event.trade_id

    def _traded(self, symbol: str) -> _Series:
        if symbol not in self._listed:  # a FLEX series has no listing
            self._listed[symbol] = _Series()
        series = self._listed[symbol]
        series.is_held = True
        return series


def _recorded_quote(series: _Series, quote: inputs.MarketQuote) -> None:
    """With no bid an option is worth half its offer. With no offer the quote says too little."""
    ask = firm_price(quote.ask, quote.ask_qty)
    if ask and not series.root.is_closed:
        midpoint = (firm_price(quote.bid, quote.bid_qty) + ask) // 2
        series.midpoint = Mark(midpoint, "market_quote", quote.ts)
        series.recorded_on = series.root.trade_date


def _two_sided(series: _Series, quote: events.Bbo | inputs.AwayQuote, source: Source) -> None:
    """A day's recorded quote comes first, since members' own orders move the book's midpoint."""
    if series.recorded_on == series.root.trade_date:
        return
    bid, ask = firm_price(quote.bid, quote.bid_qty), firm_price(quote.ask, quote.ask_qty)
    if bid and ask:
        series.midpoint = Mark((bid + ask) // 2, source, quote.ts)
