"""Each member's side of a trade, with the cash that it paid or received."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from curbside.tools.reports.trades import TradeRow, TradeStatus, is_in_percent
from curbside_schemas.values import MARKET_FIRM, Price, Session, Side, Timestamp

# An opening or a cross has no aggressor, so neither of its sides adds or removes.
Liquidity = Literal["added", "removed", "neither"]


class FillRow(Struct, gc=False):
    """A `Fill` as it is exported, with its time to the nanosecond."""

    ts: Timestamp
    trade_date: date
    session: Session
    firm: str
    id: str | None
    symbol: str
    side: Side
    qty: int
    price: Price
    multiplier: int
    cash: Price | None
    liquidity: Liquidity
    contra_firm: str
    kind: str
    trade_id: int
    order_id: int
    status: TradeStatus
    traded_price: Price
    correction: str | None


@dataclass(frozen=True, slots=True)
class Fill:
    """One member's side of a trade, as corrected. A quote's fill has no `id`.

    `cash` is in dollars, and negative for a purchase. There is none while the price is a
    percentage of a close that has yet to come.
    """

    ts: datetime
    trade_date: date
    session: Session
    firm: str
    id: str | None
    symbol: str
    side: Side
    qty: int
    price: Decimal
    multiplier: int
    cash: Decimal | None
    liquidity: Liquidity
    contra_firm: str
    kind: str
    trade_id: int
    order_id: int
    status: TradeStatus
    traded_price: Decimal
    correction: str | None


def sides_of(trade: TradeRow, multiplier: int) -> Iterator[FillRow]:
    """The recorded market is no member, so it has no side. A busted trade moves no cash."""
    premium = 0 if trade.status == "busted" else trade.price * trade.qty * multiplier
    is_priced = not (premium and is_in_percent(trade.symbol))
    sides: list[tuple[Side, str, str | None, int, int, str]] = [
        ("buy", trade.buy_firm, trade.buy_id, trade.buy_order_id, -premium, trade.sell_firm),
        ("sell", trade.sell_firm, trade.sell_id, trade.sell_order_id, premium, trade.buy_firm),
    ]
    for side, firm, id, order_id, cash, contra in sides:
        if firm != MARKET_FIRM:
            yield FillRow(
                ts=trade.ts,
                trade_date=trade.trade_date,
                session=trade.session,
                firm=firm,
                id=id,
                symbol=trade.symbol,
                side=side,
                qty=trade.qty,
                price=trade.price,
                multiplier=multiplier,
                cash=cash if is_priced else None,
                liquidity=_liquidity(side, trade.aggressor),
                contra_firm=contra,
                kind=trade.kind,
                trade_id=trade.trade_id,
                order_id=order_id,
                status=trade.status,
                traded_price=trade.traded_price,
                correction=trade.correction,
            )


def _liquidity(side: Side, aggressor: Side | None) -> Liquidity:
    if aggressor is None:
        return "neither"
    return "removed" if side == aggressor else "added"
