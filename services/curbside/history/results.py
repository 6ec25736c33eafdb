"""What queries of history return. Prices are decimals, and times are RFC 3339."""

from datetime import date
from decimal import Decimal
from typing import Generic, Literal, TypeVar

from msgspec import Struct

from curbside_schemas.values import (
    Capacity,
    CorrectionReason,
    Designation,
    HaltReason,
    Session,
    Side,
    TimeInForce,
    TradeKind,
)

T = TypeVar("T")
OrderState = Literal["live", "filled", "cancelled"]
TradeStatus = Literal["stands", "adjusted", "busted"]


class Page(Struct, Generic[T]):
    """`next` is the `after` that gives the following page. The last page has none."""

    items: list[T]
    next: str | None


class OrderRecord(Struct):
    """An order as it stands. `trade_date` is the one on which it was accepted.

    A complex order's `symbol` is its canonical strategy, and its sizes count strategies.
    """

    order_id: int
    id: str
    symbol: str
    side: Side
    qty: int
    price: Decimal | None
    tif: TimeInForce
    sessions: Designation
    capacity: Capacity
    state: OrderState
    filled: int
    leaves: int
    cancel_reason: str | None
    trade_date: date
    accepted: str
    updated: str


class TradeRecord(Struct):
    """A trade as the public sees it, after any correction. It was made at `traded_price`.

    `new_symbol` is the FLEX series that a percentage strike became at the close.
    """

    trade_id: int
    ts: str
    symbol: str
    price: Decimal
    qty: int
    condition: str
    session: Session
    trade_date: date
    kind: TradeKind
    status: TradeStatus
    traded_price: Decimal
    new_symbol: str | None
    correction: CorrectionReason | None
    corrected: str | None


class FillRecord(TradeRecord):
    """One firm's side of a trade. A quote has no `id`."""

    side: Side
    id: str | None
    order_id: int
    aggressor: Side | None


class HaltRecord(Struct):
    """One reason to halt one root. It is in force until `lifted`."""

    root: str
    reason: HaltReason
    trade_date: date
    declared: str
    earliest_end: str | None
    lifted: str | None


class SessionRecord(Struct):
    """One root's session. It begins with its queuing period, and may end without opening."""

    root: str
    trade_date: date
    session: Session
    began: str
    opened: str | None
    ended: str | None


class SummaryRecord(Struct):
    """A series' trading day so far. Curb and compression trades count in `volume` alone."""

    symbol: str
    trade_date: date
    open: Decimal | None
    high: Decimal | None
    low: Decimal | None
    close: Decimal | None
    volume: int
