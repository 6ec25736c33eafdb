"""OPRA data in Databento's DBN format, read as away quotes and away trades."""

from collections.abc import Iterator
from datetime import date
from typing import Any, Final

import databento_dbn as dbn

from curbside.tools.files.dbn_records import (
    CONSOLIDATED,
    Clock,
    Top,
    best_of,
    day_of,
    evening_after,
    price_of,
    side_of,
)
from curbside.tools.files.source import Source
from curbside_schemas import inputs
from curbside_schemas.osi import parse_symbol
from curbside_schemas.values import Record

DATASET: Final = "OPRA.PILLAR"
_QUOTES: Final = (dbn.MBP1Msg, dbn.CMBP1Msg, dbn.BBOMsg, dbn.CBBOMsg)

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
        self._day_ends = 0
        name, account = f"OPRA {metadata.schema or 'records'} in DBN", source.account
        account.format = name if account.format in ("", name) else "OPRA records in DBN"
        for symbol, intervals in metadata.mappings.items():
            for interval in intervals:
                start, id = interval["start_date"], interval["symbol"]
                if id.isdigit():
                    self._name(int(id), (start - date(1970, 1, 1)).days, symbol)

    def _name(self, instrument_id: int, day: int, symbol: str) -> bool:
        if osi := parse_symbol(symbol):
            self._series.setdefault(instrument_id, {})[day] = osi.symbol
        return osi is not None

    def read(self, message: Any) -> Iterator[Record]:
        if isinstance(message, dbn.SymbolMappingMsg):
            self._define(message.instrument_id, message.ts_event, message.stype_out_symbol)
        elif isinstance(message, dbn.InstrumentDefMsg):
            self._define(message.instrument_id, message.ts_recv, message.raw_symbol)
        elif isinstance(message, (*_QUOTES, dbn.TradeMsg)):
            yield from self._quote_and_trade(message)
        elif isinstance(message, dbn.SystemMsg | dbn.ErrorMsg):
            self._source.pass_over("a message of the vendor's gateway")
        elif isinstance(message, dbn.StatusMsg | dbn.OHLCVMsg):
            self._source.pass_over("a status or a bar, which only --market reads")
        else:
            self._source.pass_over("of a schema that has no quotes or trades")

    def _define(self, instrument_id: int, ts: int, symbol: str) -> None:
        if self._name(instrument_id, day_of(ts), symbol):
            self._source.account.used += 1
        else:
            self._source.pass_over("an instrument that has no OSI symbol", symbol)

    def _quote_and_trade(self, message: Any) -> Iterator[Record]:
        ts = self._clock.time_of(message)
        symbol = self._symbol(message.instrument_id, day_of(ts))
        has_quote = isinstance(message, _QUOTES)  # with a trade, it is the quote just before
        quote = self._changed_quote(ts, symbol, message) if has_quote else None
        if quote is not None:
            yield quote
        price = price_of(message.price)
        # The sampled schemas have no action: they repeat the last sale in every record.
        if getattr(message, "action", None) == dbn.Action.TRADE and price is not None:
            self._source.is_extra = quote is not None
            yield inputs.AwayTrade(ts, symbol, price, message.size)
        elif quote is None:
            why = "the best bid and offer are unchanged" if has_quote else "a trade with no price"
            self._source.pass_over(why, symbol)

    def _symbol(self, instrument_id: int, day: int) -> str:
        names = self._series.get(instrument_id, {})
        since = day if day in names else max((each for each in names if each < day), default=None)
        if since is None:
            raise self._source.error(
                f"instrument {instrument_id} has no OSI symbol on this day; "
                "give its definitions file too, and name that first"
            )
        return names[since]

    def _changed_quote(self, ts: int, symbol: str, message: Any) -> Record | None:
        if ts >= self._day_ends:  # away quotes lapse, so yesterday's say nothing of today's
            self._by_exchange, self._tops, self._day_ends = {}, {}, evening_after(ts)
        level = message.levels[0]
        top = (side_of(level.bid_px, level.bid_sz), side_of(level.ask_px, level.ask_sz))
        if self._merges_exchanges and isinstance(message, dbn.MBP1Msg | dbn.BBOMsg):
            exchanges = self._by_exchange.setdefault(symbol, {})
            exchanges[message.publisher_id] = top
            top = exchanges.get(CONSOLIDATED) or best_of(list(exchanges.values()))
        if self._tops.get(symbol) == top:
            return None
        self._tops[symbol] = top
        return inputs.AwayQuote(ts, symbol, *top[0], *top[1])
