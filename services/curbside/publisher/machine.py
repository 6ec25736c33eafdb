"""The publisher's state machine. Events that name a firm go no further than this."""

import msgspec
from msgspec import Struct, field

from curbside.machine import Machine
from curbside.publisher.statistics import DayStatistics
from curbside_schemas import events, feed
from curbside_schemas.osi import root_of
from curbside_schemas.prices import optional_decimal, to_decimal
from curbside_schemas.times import format_time
from curbside_schemas.values import Message, Session


class _State(Struct):
    seq: int = 0
    sessions: dict[str, Session | None] = field(default_factory=dict)
    traded: dict[str, DayStatistics] = field(default_factory=dict)


class Publisher(Machine):
    def __init__(self) -> None:
        self._state = _State()

    def apply(self, record: Message) -> list[Message]:
        match record:
            case events.Bbo():
                return [self._quote(record)]
            case events.Trade():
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
            case events.IndexPublished(underlying=underlying, value=value):
                return [feed.IndexValue(*self._head(record), underlying, to_decimal(value))]
            case events.Notice(action=action, root=root, text=text):
                return [feed.Notice(*self._head(record), action, root, text)]
        return []

    def _head(self, event: events.Event) -> tuple[int, int, str]:
        self._state.seq += 1
        return event.unit, self._state.seq, format_time(event.ts)

    def _quote(self, bbo: events.Bbo) -> feed.Quote:
        bid, ask = optional_decimal(bbo.bid), optional_decimal(bbo.ask)
        session = self._state.sessions.get(root_of(bbo.symbol))
        return feed.Quote(*self._head(bbo), bbo.symbol, bid, bbo.bid_qty, ask, bbo.ask_qty, session)

    def _trade(self, trade: events.Trade) -> feed.Trade:
        statistics = self._state.traded.setdefault(trade.symbol, DayStatistics())
        statistics.add(trade.price, trade.qty, trade.condition)
        return feed.Trade(
            *self._head(trade),
            trade.symbol, trade.trade_id, to_decimal(trade.price), trade.qty, trade.condition,
            trade.session, trade.trade_date,
        )  # fmt: skip

    def _status(self, status: events.Status) -> list[Message]:
        self._state.sessions[status.root] = status.session
        out: list[Message] = [
            feed.Status(
                *self._head(status),
                status.root, status.state, status.session, status.trade_date, status.reason,
            )
        ]  # fmt: skip
        if status.reason == "day_ended":
            symbols = [symbol for symbol in self._state.traded if root_of(symbol) == status.root]
            out += [self._summary(status, symbol) for symbol in sorted(symbols)]
        return out

    def _summary(self, status: events.Status, symbol: str) -> feed.Summary:
        day = self._state.traded.pop(symbol)
        open, high, low, close = map(optional_decimal, (day.open, day.high, day.low, day.close))
        prices = (open, high, low, close)
        return feed.Summary(*self._head(status), symbol, status.trade_date, day.volume, *prices)

    def _halt(self, halt: events.HaltDeclared | events.HaltLifted) -> feed.Halt:
        active = isinstance(halt, events.HaltDeclared)
        ends = halt.earliest_end if isinstance(halt, events.HaltDeclared) else None
        until = None if ends is None else format_time(ends)
        return feed.Halt(*self._head(halt), halt.root, halt.reason, active, until)

    def _auction_update(self, update: events.AuctionUpdate) -> feed.AuctionUpdate:
        return feed.AuctionUpdate(
            *self._head(update),
            update.symbol, update.opening, update.condition,
            optional_decimal(update.price), update.buy_qty, update.sell_qty,
            optional_decimal(update.composite_bid), optional_decimal(update.composite_ask),
        )  # fmt: skip

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode(self._state)

    def restore(self, saved: bytes) -> None:
        self._state = msgspec.msgpack.decode(saved, type=_State)
