"""Writes the public feed in Databento's DBN format."""

# The library's stub gives the members of its enums the types str and int.
# mypy: disable-error-code="arg-type, return-value"

import shutil
from collections import Counter
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import IO, Any, Final

import databento_dbn as dbn

from curbside.outlets.dbn_instrument import Instrument
from curbside.outlets.wire import U32_MAX, billionths, is_flex, trades_on
from curbside_schemas import feed
from curbside_schemas.osi import parse_symbol, root_of
from curbside_schemas.times import SECOND, parse_time
from curbside_schemas.values import Message

DATASET: Final = "OPRA.PILLAR"
# The record that each schema holds.
SCHEMAS: Final[dict[str, type]] = {
    "mbp-1": dbn.MBP1Msg,
    "trades": dbn.TradeMsg,
    "status": dbn.StatusMsg,
    "definition": dbn.InstrumentDefMsg,
    "statistics": dbn.StatMsg,
}
_CBOE_OPTIONS: Final = 22
_FLAGS: Final = dbn.F_LAST | dbn.F_TOB
_Action, _Reason = dbn.StatusAction, dbn.StatusReason
_ACTIONS: Final = {
    "closed": _Action.CLOSE,
    "queuing": _Action.PRE_OPEN,
    "halted": _Action.HALT,
    "open": _Action.ROTATION,  # until the series itself opens
}
_HALTS: Final = {
    "level_1": _Reason.MARKET_WIDE_HALT_LEVEL1,
    "level_2": _Reason.MARKET_WIDE_HALT_LEVEL2,
    "level_3": _Reason.MARKET_WIDE_HALT_LEVEL3,
    "cme_circuit_breaker": _Reason.MARKET_EVENT,
    "cme_limit_state": _Reason.MARKET_EVENT,
    "desk": _Reason.ADMINISTRATIVE,
}


class DbnWriter:
    """The metadata lists every symbol and comes first, so the records wait in `spool`."""

    def __init__(self, spool: IO[bytes], schema: str | None = None) -> None:
        self._spool = spool
        self._schema = schema
        self._kind = object if schema is None else SCHEMAS[schema]
        self._instruments: dict[str, Instrument] = {}
        self._listed: dict[str, dict[str, Instrument]] = {}  # by root
        self._statuses: dict[str, feed.Status] = {}
        self._start = self._now = 0
        self.left_out: Counter[str] = Counter()

    def write(self, messages: list[Message]) -> None:
        for message in messages:
            assert isinstance(message, feed.FeedMessage)
            self._now = parse_time(message.ts)
            self._start = self._start or self._now
            for record in self._records(message):
                if isinstance(record, self._kind):
                    self._spool.write(bytes(record))  # type: ignore[call-overload]

    def finish(self, file: IO[bytes]) -> None:
        mappings: list[Any] = list(self._instruments.values())
        metadata = dbn.Metadata(
            dataset=DATASET,
            start=self._start,
            stype_in=dbn.SType.RAW_SYMBOL,
            stype_out=dbn.SType.INSTRUMENT_ID,
            schema=None if self._schema is None else dbn.Schema(self._schema),
            symbols=list(self._instruments),
            mappings=mappings,
            end=self._now + 1,
        )
        file.write(metadata.encode())
        self._spool.seek(0)
        shutil.copyfileobj(self._spool, file)

    def _records(self, message: feed.FeedMessage) -> list[object]:
        match message:
            case feed.Quote():
                return [self._quote(message)]
            case feed.Correction():
                self.left_out["busts and adjustments were left out of the trades"] += 1
            case feed.Trade() | feed.Summary() if is_flex(message.symbol):
                self.left_out["FLEX trades and summaries were left out"] += 1
            case feed.Trade():
                return [self._trade(message)]
            case feed.Status():
                return self._root_status(message)
            case feed.Opened(symbol=symbol):
                self._instruments[symbol].trading = True
                return [self._status(symbol)]
            case feed.Listing():
                return self._listing(message)
            case feed.AuctionUpdate(price=price) if price is not None:
                matched = min(message.buy_qty, message.sell_qty)
                return [
                    self._statistic(message, dbn.StatType.INDICATIVE_OPENING_PRICE, price, matched)
                ]
            case feed.Summary():
                return self._summary(message)
        return []

    def _head(self, symbol: str) -> tuple[int, int, int]:
        instrument = self._instruments[symbol]
        instrument.last_ts = self._now
        return _CBOE_OPTIONS, instrument.id, self._now

    def _quote(self, quote: feed.Quote) -> dbn.MBP1Msg:
        instrument = self._instruments[quote.symbol]
        bid, bid_qty = _price(quote.bid), self._size(quote.bid_qty)
        ask, ask_qty = _price(quote.ask), self._size(quote.ask_qty)
        before, instrument.sides = instrument.sides, (bid, ask, bid_qty, ask_qty)
        side, price, qty = dbn.Side.NONE, dbn.UNDEF_PRICE, 0  # if both sides have changed
        if before[1::2] == (ask, ask_qty):
            side, price, qty = dbn.Side.BID, bid, bid_qty
        elif before[::2] == (bid, bid_qty):
            side, price, qty = dbn.Side.ASK, ask, ask_qty
        pair: Any = dbn.BidAskPair(*instrument.sides)  # the library's stub wrongly asks for a list
        return dbn.MBP1Msg(
            *self._head(quote.symbol),
            price=price,
            size=qty,
            action=dbn.Action.ADD,
            side=side,
            depth=0,
            ts_recv=self._now,
            flags=_FLAGS,
            sequence=quote.seq & U32_MAX,
            levels=pair,
        )

    def _trade(self, trade: feed.Trade) -> dbn.TradeMsg:
        return dbn.TradeMsg(
            *self._head(trade.symbol),
            price=_price(trade.price),
            size=self._size(trade.qty),
            action=dbn.Action.TRADE,
            side=dbn.Side.NONE,
            depth=0,
            ts_recv=self._now,
            flags=_FLAGS,
            sequence=trade.seq & U32_MAX,
        )

    def _root_status(self, status: feed.Status) -> list[object]:
        before, self._statuses[status.root] = self._statuses.get(status.root, status), status
        seamless = trades_on(before, status)
        listed = self._listed.setdefault(status.root, {})
        for instrument in listed.values():
            instrument.trading &= seamless
        event = (
            dbn.TradingEvent.CHANGE_TRADING_SESSION if before.session != status.session else None
        )
        return [self._status(symbol, event) for symbol in listed]

    def _status(self, symbol: str, event: dbn.TradingEvent | None = None) -> dbn.StatusMsg:
        root, trading = self._statuses[root_of(symbol)], self._instruments[symbol].trading
        action = _Action.TRADING if trading else _ACTIONS[root.state]
        usual = _Reason.NONE if root.reason == "resumed" else _Reason.SCHEDULED
        return dbn.StatusMsg(
            *self._head(symbol),
            ts_recv=self._now,
            action=action,
            reason=_HALTS.get(root.reason, usual),
            trading_event=event,
            is_trading=_yes_or_no(trading),
            is_quoting=_yes_or_no(root.state != "closed"),
        )

    def _listing(self, listing: feed.Listing) -> list[object]:
        symbol, listed = listing.symbol, self._listed[root_of(listing.symbol)]
        if not listing.active:
            del listed[symbol]
            expired = dbn.StatusMsg(
                *self._head(symbol),
                ts_recv=self._now,
                action=_Action.CLOSE,
                reason=_Reason.INSTRUMENT_EXPIRATION,
                trading_event=None,
                is_trading=dbn.TriState.NO,
                is_quoting=dbn.TriState.NO,
            )
            return [expired, self._definition(symbol, dbn.SecurityUpdateAction.DELETE)]
        if symbol in listed:
            return []
        instrument = Instrument(symbol, len(self._instruments) + 1, self._now, self._now)
        listed[symbol] = self._instruments.setdefault(symbol, instrument)
        return [self._definition(symbol, dbn.SecurityUpdateAction.ADD), self._status(symbol)]

    def _definition(self, symbol: str, action: dbn.SecurityUpdateAction) -> dbn.InstrumentDefMsg:
        osi = parse_symbol(symbol)
        assert osi is not None
        return dbn.InstrumentDefMsg(
            *self._head(symbol),
            ts_recv=self._now,
            min_price_increment=dbn.UNDEF_PRICE,
            display_factor=dbn.UNDEF_PRICE,
            raw_symbol=symbol,
            asset=osi.root,
            security_type="OPT",
            instrument_class=dbn.InstrumentClass.PUT if osi.put else dbn.InstrumentClass.CALL,
            security_update_action=action,
            expiration=_utc_midnight(osi.expiry),
            strike_price=osi.strike,
            currency="USD",
            strike_price_currency="USD",
            exchange="OPRA",
        )

    def _summary(self, day: feed.Summary) -> list[object]:
        prices = {
            dbn.StatType.OPENING_PRICE: day.open,
            dbn.StatType.TRADING_SESSION_HIGH_PRICE: day.high,
            dbn.StatType.TRADING_SESSION_LOW_PRICE: day.low,
            dbn.StatType.CLOSE_PRICE: day.close,
        }
        priced = self._instruments[day.symbol].priced_days
        if day.close is not None:
            priced.add(day.trade_date)
        # Once a day's prices are out, busting the last trade behind them must withdraw them.
        kinds = prices if day.trade_date in priced else ()
        return [
            *(self._statistic(day, kind, prices[kind]) for kind in kinds),
            self._statistic(day, dbn.StatType.CLEARED_VOLUME, None, day.volume),
        ]

    def _statistic(
        self,
        about: feed.Summary | feed.AuctionUpdate,
        kind: dbn.StatType,
        price: Decimal | None,
        qty: int = dbn.UNDEF_STAT_QUANTITY,
    ) -> dbn.StatMsg:
        ts_ref = dbn.UNDEF_TIMESTAMP
        if isinstance(about, feed.Summary):
            ts_ref = _utc_midnight(about.trade_date)
        is_void = price is None and qty == dbn.UNDEF_STAT_QUANTITY
        action = dbn.StatUpdateAction.DELETE if is_void else dbn.StatUpdateAction.NEW
        return dbn.StatMsg(
            *self._head(about.symbol),
            ts_recv=self._now,
            ts_ref=ts_ref,
            price=_price(price),
            quantity=qty,
            stat_type=kind,
            sequence=about.seq & U32_MAX,
            update_action=action,
        )

    def _size(self, contracts: int) -> int:
        if contracts >= U32_MAX:  # which itself means none
            self.left_out[f"sizes were written as DBN's largest, {U32_MAX - 1:,}"] += 1
        return min(contracts, U32_MAX - 1)


def _price(price: Decimal | None) -> int:
    return dbn.UNDEF_PRICE if price is None else billionths(price)


def _yes_or_no(true: bool) -> dbn.TriState:
    return dbn.TriState.YES if true else dbn.TriState.NO


def _utc_midnight(day: date) -> int:
    return int(datetime.combine(day, time(), UTC).timestamp()) * SECOND
