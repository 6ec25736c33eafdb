"""The exchange's state at an instant, as the API and `curbside inspect` show it."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from curbside_schemas.values import (
    Capacity,
    Designation,
    HaltReason,
    RootState,
    Session,
    Side,
    TimeInForce,
)

Standing = Literal["booked", "aon", "stop", "held", "queued", "dormant", "auction"]


class OrderView(Struct):
    """A live order, or a side of a quote if it has no id.

    It is `booked` (in the levels), a hidden `aon`, an unelected `stop`, `held` for the close,
    `queued` for an opening, `dormant` outside its sessions, or in an `auction` that it started
    or answers. `price` is where it is ranked. A complex order is in its canonical terms.
    """

    firm: str
    id: str | None
    order_id: int
    symbol: str
    side: Side
    qty: int
    leaves: int
    shown: int
    limit: Decimal | None
    price: Decimal | None
    stop_price: Decimal | None
    tif: TimeInForce
    sessions: Designation
    capacity: Capacity
    standing: Standing


class LevelView(Struct):
    price: Decimal
    qty: int
    orders: int


class BookView(Struct):
    """What anyone may see of a series: shown size by price, best first."""

    symbol: str
    open: bool
    bids: list[LevelView]
    asks: list[LevelView]


class HaltView(Struct):
    reason: HaltReason
    since: str
    earliest_end: str | None
    text: str


class SessionView(Struct):
    session: Session
    queues: str
    opens: str
    closes: str


class RootView(Struct):
    """`sessions` are those of the present trade date, as the desk may have changed them."""

    root: str
    underlying: str
    unit: int
    state: RootState
    session: Session | None
    trade_date: date
    halts: list[HaltView]
    sessions: list[SessionView]
    series: int
