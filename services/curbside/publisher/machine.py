"""The publisher's state machine. Events that name a firm go no further than this."""

from datetime import date
from typing import Final

import msgspec

from curbside.core.machine import Machine
from curbside_schemas import conditions, events, feed
from curbside_schemas.osi import root_of
from curbside_schemas.prices import optional_decimal, to_decimal
from curbside_schemas.statistics import DayStatistics
from curbside_schemas.times import format_time
from curbside_schemas.values import Message, Session

_CANCEL_TYPES: Final = {
    "only": conditions.CANCEL_ONLY,
    "first": conditions.CANCEL_FIRST,
    "last": conditions.CANCEL_LATEST,
    "other": conditions.CANCEL_EARLIER,
}
_ACKNOWLEDGEMENTS: Final[frozenset[type]] = frozenset(
    [events.Accepted, events.Cancelled, events.Quoted, events.Replaced]
)
_Saved = tuple[int, dict[str, Session | None], dict[str, DayStatistics], dict[str, date]]


class Publisher(Machine):
    def __init__(self) -> None:
        self._seq = 0
        self._sessions: dict[str, Session | None] = {}
        self._traded: dict[str, DayStatistics] = {}
        self._summarised: dict[str, date] = {}

    def apply(self, record: Message) -> list[Message]:
        if type(record) in _ACKNOWLEDGEMENTS:  # most events, so they are spared the cases
            return []
        match record:
            case events.Bbo():
                return [self._quote(record)]
            case events.Trade() | events.MarketTrade():
                return [self._trade(record)]
            case events.Status():
                return self._status(record)
            case events.HaltDeclared() | events.HaltLifted():
                return [self._halt(record)]
            case events.AuctionUpdate():
                return [self._auction_update(record)]
            case events.Opened(symbol=symbol, opening=opening, price=price, qty=qty):
                return [
                    feed.Opened(*self._head(record), symbol, opening, optional_decimal(price), qty)
                ]
            case events.Listing():
                return [feed.Listing(*self._head(record), record.symbol, record.active)]
            case events.IndexPublished(underlying=underlying, is_close=is_close):
                value = to_decimal(record.value)
                return [feed.IndexValue(*self._head(record), underlying, value, is_close)]
            case events.Notice(action=action, root=root, text=text):
                return [feed.Notice(*self._head(record), action, root, text)]
            case events.TradeCorrected():
                return self._correction(record)
            case events.ComplexBbo():
                return [self._complex_quote(record)]
            case events.AuctionStarted():
                return [self._auction(record)]
            case events.AuctionEnded(symbol=symbol, auction_id=id, kind=kind, qty=qty):
                return [feed.AuctionEnd(*self._head(record), symbol, id, kind, qty)]
        return []

    def _head(self, event: events.Event) -> tuple[int, int, str]:
        self._seq += 1
        return event.unit, self._seq, format_time(event.ts)

    def _quote(self, bbo: events.Bbo) -> feed.Quote:
        bid, ask = optional_decimal(bbo.bid), optional_decimal(bbo.ask)
        session = self._sessions.get(root_of(bbo.symbol))
        return feed.Quote(*self._head(bbo), bbo.symbol, bid, bbo.bid_qty, ask, bbo.ask_qty, session)

    def _trade(self, trade: events.Trade | events.MarketTrade) -> feed.Trade:
        statistics = self._traded.setdefault(trade.symbol, DayStatistics())
        statistics.add(trade.price, trade.qty, trade.condition)
        # By position, like a quote: these two are nearly all of the feed, and keywords are slower.
        return feed.Trade(
            *self._head(trade),
            trade.symbol, trade.trade_id, to_decimal(trade.price), trade.qty, trade.condition,
            trade.session, trade.trade_date, trade.kind,
        )  # fmt: skip

    def _status(self, status: events.Status) -> list[Message]:
        self._sessions[status.root] = status.session
        out: list[Message] = [
            feed.Status(
                *self._head(status),
                root=status.root,
                state=status.state,
                session=status.session,
                trade_date=status.trade_date,
                reason=status.reason,
            )
        ]
        if status.reason == "day_ended":
            symbols = [symbol for symbol in self._traded if root_of(symbol) == status.root]
            out += [self._summary(status, s, self._traded.pop(s)) for s in sorted(symbols)]
            self._summarised[status.root] = status.trade_date
        return out

    def _summary(
        self, event: events.Status | events.TradeCorrected, symbol: str, day: DayStatistics
    ) -> feed.Summary:
        open, high, low, close = map(optional_decimal, (day.open, day.high, day.low, day.close))
        return feed.Summary(
            *self._head(event), symbol, event.trade_date, day.volume, open, high, low, close
        )

    def _correction(self, event: events.TradeCorrected) -> list[Message]:
        correction = feed.Correction(
            *self._head(event),
            symbol=event.symbol,
            trade_id=event.trade_id,
            price=to_decimal(event.price),
            qty=event.qty,
            new_symbol=event.new_symbol,
            new_price=optional_decimal(event.new_price),
            cancel_type=_CANCEL_TYPES[event.position],
            condition=event.condition,
            session=event.session,
            trade_date=event.trade_date,
            kind=event.kind,
            reason=event.reason,
        )
        day = DayStatistics(event.volume, event.open, event.high, event.low, event.close)
        symbol = event.traded_as or event.symbol
        if event.trade_date <= self._summarised.get(root_of(symbol), date.min):
            return [correction, self._summary(event, symbol, day)]
        self._traded[symbol] = day
        return [correction]

    def _complex_quote(self, top: events.ComplexBbo) -> feed.ComplexQuote:
        return feed.ComplexQuote(
            *self._head(top),
            symbol=top.symbol,
            bid=optional_decimal(top.bid),
            bid_qty=top.bid_qty,
            ask=optional_decimal(top.ask),
            ask_qty=top.ask_qty,
            synthetic_bid=optional_decimal(top.synthetic_bid),
            synthetic_ask=optional_decimal(top.synthetic_ask),
        )

    def _auction(self, start: events.AuctionStarted) -> feed.Auction:
        return feed.Auction(
            *self._head(start),
            symbol=start.symbol,
            auction_id=start.auction_id,
            kind=start.kind,
            side=start.side,
            qty=start.qty,
            price=optional_decimal(start.price),
            ends_at=format_time(start.ends_at),
            market=start.market,
            customer=start.customer,
            attributed_to=start.attributed_to,
        )

    def _halt(self, halt: events.HaltDeclared | events.HaltLifted) -> feed.Halt:
        active = isinstance(halt, events.HaltDeclared)
        ends = halt.earliest_end if isinstance(halt, events.HaltDeclared) else None
        until = None if ends is None else format_time(ends)
        return feed.Halt(*self._head(halt), halt.root, halt.reason, active, until)

    def _auction_update(self, update: events.AuctionUpdate) -> feed.AuctionUpdate:
        return feed.AuctionUpdate(
            *self._head(update),
            symbol=update.symbol,
            opening=update.opening,
            condition=update.condition,
            price=optional_decimal(update.price),
            buy_qty=update.buy_qty,
            sell_qty=update.sell_qty,
            composite_bid=optional_decimal(update.composite_bid),
            composite_ask=optional_decimal(update.composite_ask),
        )

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode((self._seq, self._sessions, self._traded, self._summarised))

    def restore(self, saved: bytes) -> None:
        state = msgspec.msgpack.decode(saved, type=_Saved)
        self._seq, self._sessions, self._traded, self._summarised = state
