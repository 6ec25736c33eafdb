"""A trade as it stands after its corrections."""

from datetime import date
from typing import Literal

from msgspec import Struct

from curbside_schemas import events
from curbside_schemas.values import Price, Session, Side, Timestamp

TradeStatus = Literal["stands", "adjusted", "busted"]


class TradeRow(Struct, gc=False):
    """A trade as it now stands. A busted one keeps the last price that it had."""

    trade_id: int
    ts: Timestamp
    trade_date: date
    session: Session
    symbol: str
    price: Price
    qty: int
    condition: str
    kind: str
    aggressor: Side | None
    buy_firm: str
    buy_id: str | None
    buy_order_id: int
    sell_firm: str
    sell_id: str | None
    sell_order_id: int
    status: TradeStatus
    traded_symbol: str
    traded_price: Price
    correction: str | None = None
    corrected: Timestamp | None = None


def trade_row(trade: events.Trade, latest: events.TradeCorrected | None = None) -> TradeRow:
    row = TradeRow(
        trade_id=trade.trade_id,
        ts=trade.ts,
        trade_date=trade.trade_date,
        session=trade.session,
        symbol=trade.symbol,
        price=trade.price,
        qty=trade.qty,
        condition=trade.condition,
        kind=trade.kind,
        aggressor=trade.aggressor,
        buy_firm=trade.buy_firm,
        buy_id=trade.buy_id,
        buy_order_id=trade.buy_order_id,
        sell_firm=trade.sell_firm,
        sell_id=trade.sell_id,
        sell_order_id=trade.sell_order_id,
        status="stands",
        traded_symbol=trade.symbol,
        traded_price=trade.price,
    )
    if latest is not None:
        correct(row, latest)
    return row


def correct(row: TradeRow, latest: events.TradeCorrected) -> None:
    row.status = "busted" if latest.new_price is None else "adjusted"
    row.price = latest.price if latest.new_price is None else latest.new_price
    row.symbol, row.correction, row.corrected = latest.new_symbol, latest.reason, latest.ts


def is_in_percent(symbol: str) -> bool:
    """Rule 4.21(b): until the close fixes it, such a FLEX series has no price in dollars."""
    return symbol.endswith("%")
