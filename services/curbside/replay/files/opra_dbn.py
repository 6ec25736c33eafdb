"""OPRA data in Databento's DBN format, read as away quotes and away trades."""

from collections.abc import Iterator
from datetime import date
from typing import Any, Final

import databento_dbn as dbn

from curbside.replay.files.dbn_records import Clock, price_of
from curbside.replay.files.source import Source
from curbside_schemas import inputs
from curbside_schemas.osi import parse_symbol
from curbside_schemas.times import HOUR
from curbside_schemas.values import Record

DATASET: Final = "OPRA.PILLAR"
_CONSOLIDATED: Final = 30  # the publisher that stands for all the exchanges
_QUOTES: Final = (dbn.MBP1Msg, dbn.CMBP1Msg, dbn.BBOMsg, dbn.CBBOMsg)

Side = tuple[int | None, int]  # price and size
Top = tuple[Side, Side]
# By instrument id, the symbol from each UTC day on. OPRA's ids are given out anew every day.
Series = dict[int, dict[int, str]]


class OpraReader:
    def __init__(self, source: Source, metadata: dbn.Metadata, series: Series) -> None:
        self._source = source
        self._series = series
        self._clock = Clock(source)
        # A tbbo file has a quote only when there is a trade, so the one before is stale.
        self._merges_exchanges = metadata.schema != dbn.Schema.TBBO
        self._by_exchange: dict[str, dict[int, Top]] = {}
        self._tops: dict[str, Top] = {}
        for symbol, intervals in metadata.mappings.items():
            for interval in intervals:
                start, id = interval["start_date"], interval["symbol"]
                if id.isdigit():
                    self._name(int(id), (start - date(1970, 1, 1)).days, symbol)

    def _name(self, instrument_id: int, day: int, symbol: str) -> None:
        if osi := parse_symbol(symbol):
            self._series.setdefault(instrument_id, {})[day] = osi.symbol

    def read(self, message: Any) -> Iterator[Record]:
        if isinstance(message, dbn.SymbolMappingMsg):
            self._name(message.instrument_id, _day_of(message.ts_event), message.stype_out_symbol)
        elif isinstance(message, dbn.InstrumentDefMsg):
            self._name(message.instrument_id, _day_of(message.ts_recv), message.raw_symbol)
        elif isinstance(message, (*_QUOTES, dbn.TradeMsg)):
            ts = self._clock.time_of(message)
            symbol = self._symbol(message.instrument_id, _day_of(ts))
            if isinstance(message, _QUOTES):  # with a trade, this is the quote just before it
                yield from self._quote(ts, symbol, message)
            price = price_of(message.price)
            # The sampled schemas have no action: they repeat the last sale in every record.
            if getattr(message, "action", None) == dbn.Action.TRADE and price is not None:
                yield inputs.AwayTrade(ts, symbol, price, message.size)

    def _symbol(self, instrument_id: int, day: int) -> str:
        names = self._series.get(instrument_id, {})
        since = day if day in names else max((each for each in names if each < day), default=None)
        if since is None:
            raise self._source.error(
                f"instrument {instrument_id} has no OSI symbol on this day; "
                "give its definitions file too, and name that first"
            )
        return names[since]

    def _quote(self, ts: int, symbol: str, message: Any) -> Iterator[Record]:
        level = message.levels[0]
        top = (_side(level.bid_px, level.bid_sz), _side(level.ask_px, level.ask_sz))
        if self._merges_exchanges and isinstance(message, dbn.MBP1Msg | dbn.BBOMsg):
            exchanges = self._by_exchange.setdefault(symbol, {})
            exchanges[message.publisher_id] = top
            top = exchanges.get(_CONSOLIDATED) or _best_of(list(exchanges.values()))
        if self._tops.get(symbol) != top:
            self._tops[symbol] = top
            yield inputs.AwayQuote(ts, symbol, *top[0], *top[1])


def _day_of(ts: int) -> int:
    return ts // (24 * HOUR)


def _side(fixed: int, size: int) -> Side:
    price = price_of(fixed)
    return (price, size) if price and size else (None, 0)


def _best_of(tops: list[Top]) -> Top:
    bid = max((price for (price, _), _ in tops if price), default=None)
    ask = min((price for _, (price, _) in tops if price), default=None)
    bid_qty = sum(size for (price, size), _ in tops if price == bid)
    return (bid, bid_qty), (ask, sum(size for _, (price, size) in tops if price == ask))
