"""Builds the events of one matching unit and numbers them.

Events are built by keyword, except for the five that every plain order, cancel and quote gives:
accepted, quoted, cancelled, trade and bbo. msgspec searches a Struct's fields for each keyword,
which makes such an event about a third dearer to build, and a trade, with 21 fields, dearer still.
Those five go by position, in the order of `curbside_schemas.events`.
"""

from typing import Any

from curbside.matcher.book.instrument import Instrument
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.obvious_errors.tape import Tape
from curbside.rulebook.reasons import Reason
from curbside_schemas import conditions, events
from curbside_schemas.values import IDS_PER_UNIT, Designation, Message, Side, TradeKind


def _in_session(root: Root, condition: str) -> str:
    return conditions.EXTENDED_HOURS if root.session == "curb" else condition


class EventWriter:
    def __init__(self, unit: int) -> None:
        self.unit = unit
        self.now = 0
        self.cause = 0
        self.seq = 0
        self.trade_id = unit * IDS_PER_UNIT
        self.events: list[Message] = []
        self.tape = Tape()

    def head(self) -> tuple[int, int, int, int]:
        """The fields that begin the next event."""
        self.seq += 1
        return self.unit, self.seq, self.now, self.cause

    def emit(self, event_type: type[events.Event], *fields: object, **named: Any) -> None:
        self.events.append(event_type(*self.head(), *fields, **named))

    def accepted(self, order: Interest, id: str) -> None:
        self.seq += 1
        self.events.append(
            events.Accepted(
                self.unit, self.seq, self.now, self.cause,
                order.firm.name, id, order.number, order.symbol, order.side, order.qty,
                None if order.market else order.limit, order.tif, order.sessions, order.capacity,
            )
        )  # fmt: skip

    def replaced(
        self, order: Interest, id: str, previous_id: str, limit: int, kept_priority: bool
    ) -> None:
        self.events.append(
            events.Replaced(
                *self.head(),
                firm=order.firm.name,
                id=id,
                previous_id=previous_id,
                order_id=order.number,
                symbol=order.symbol,
                qty=order.qty,
                leaves=order.leaves,
                price=None if order.market else limit,
                kept_priority=kept_priority,
            )
        )

    def quoted(
        self,
        firm: str,
        series: Series,
        bid: int,
        bid_qty: int,
        ask: int,
        ask_qty: int,
        sessions: Designation,
    ) -> None:
        self.seq += 1
        self.events.append(
            events.Quoted(
                self.unit, self.seq, self.now, self.cause,
                firm, series.symbol, bid or None, bid_qty, ask or None, ask_qty, sessions,
            )
        )  # fmt: skip

    def rejected(self, firm: str | None, id: str | None, symbol: str | None, why: Reason) -> None:
        self.events.append(
            events.Rejected(
                *self.head(),
                firm=firm,
                id=id,
                symbol=symbol,
                reason=why.code,
                rule=why.rule,
                text=why.text,
            )
        )

    def cancelled(self, order: Interest, qty: int, why: Reason) -> None:
        self.seq += 1
        code, rule, text = why
        self.events.append(
            events.Cancelled(
                self.unit, self.seq, self.now, self.cause,
                order.firm.name, order.id, order.number, order.symbol, order.side, qty,
                order.leaves, code, rule, text,
            )
        )  # fmt: skip

    def restated(self, order: Order, why: Reason) -> None:
        self.events.append(
            events.Restated(
                *self.head(),
                firm=order.firm.name,
                id=order.id,
                order_id=order.number,
                symbol=order.symbol,
                price=None if order.market else order.price,
                shown=order.shown,
                reason=why.code,
                rule=why.rule,
                text=why.text,
            )
        )

    def trade(
        self, buy: Order, sell: Order, price: int, qty: int, aggressor: Side | None, condition: str
    ) -> None:
        self.print(buy.series, buy, sell, price, qty, aggressor, condition, "simple")

    def print(
        self,
        where: Instrument,
        buy: Interest,
        sell: Interest,
        price: int,
        qty: int,
        aggressor: Side | None,
        condition: str,
        kind: TradeKind,
    ) -> None:
        root = where.root
        self.seq += 1
        self.trade_id += 1
        trade = events.Trade(
            self.unit, self.seq, self.now, self.cause,
            self.trade_id, where.symbol, price, qty,
            buy.firm.name, buy.id, buy.number, buy.leaves,
            sell.firm.name, sell.id, sell.number, sell.leaves,
            aggressor, root.session, root.day.trade_date,
            _in_session(root, condition), kind,
        )  # fmt: skip
        self.events.append(trade)
        self.tape.add(trade, where, buy, sell)
        if buy.firm.monitor is not None:
            buy.firm.monitor.count(buy, sell, where, price, qty)
        if sell.firm.monitor is not None:
            sell.firm.monitor.count(sell, buy, where, price, qty)

    def market_trade(
        self, series: Series, price: int, qty: int, condition: str, kind: TradeKind
    ) -> None:
        root = series.root
        self.trade_id += 1
        sale = events.MarketTrade(
            *self.head(),
            trade_id=self.trade_id,
            symbol=series.symbol,
            price=price,
            qty=qty,
            session=root.session,
            trade_date=root.day.trade_date,
            condition=_in_session(root, condition),
            kind=kind,
        )
        self.events.append(sale)
        self.tape.add_recorded(sale)

    def bbo(self, series: Series) -> None:
        """Publish the best bid and offer, if they have changed."""
        bid, bid_qty = series.bids.best, series.bids.best_qty
        ask, ask_qty = series.asks.best, series.asks.best_qty
        same_bid = bid == series.bid and bid_qty == series.bid_qty
        if same_bid and ask == series.ask and ask_qty == series.ask_qty:
            return
        series.bid, series.bid_qty, series.ask, series.ask_qty = bid, bid_qty, ask, ask_qty
        self.seq += 1
        self.events.append(
            events.Bbo(
                self.unit, self.seq, self.now, self.cause,
                series.symbol, bid or None, bid_qty, ask or None, ask_qty,
            )
        )  # fmt: skip
