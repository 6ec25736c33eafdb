"""The rows of the `orders` table."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from curbside.core.order_status import OrderStatus, cancel_reason
from curbside.history.text import escape, unescape
from curbside_schemas import events
from curbside_schemas.osi import root_of
from curbside_schemas.prices import DOLLAR, optional_decimal
from curbside_schemas.values import Capacity, Designation, Side, TimeInForce


class OrderRow(Struct, gc=False):
    order_id: int
    firm: str
    id: str
    symbol: str
    root: str
    side: Side
    qty: int
    price: Decimal | None
    tif: TimeInForce
    sessions: Designation
    capacity: Capacity
    trade_date: date
    accepted_ns: int
    updated_ns: int
    filled: int
    leaves: int
    cancel_reason: str | None = None


def order_row(accepted: events.Accepted, trade_date: date) -> OrderRow:
    return OrderRow(
        order_id=accepted.order_id,
        firm=escape(accepted.firm),
        id=escape(accepted.id),
        symbol=accepted.symbol,
        root=root_of(accepted.symbol),
        side=accepted.side,
        qty=accepted.qty,
        price=optional_decimal(accepted.price),
        tif=accepted.tif,
        sessions=accepted.sessions,
        capacity=accepted.capacity,
        trade_date=trade_date,
        accepted_ns=accepted.ts,
        updated_ns=accepted.ts,
        filled=0,
        leaves=accepted.qty,
    )


def bring_up_to_date(row: OrderRow, changes: list[events.Event]) -> None:
    order = _status_of(row)
    for event in changes:
        order.apply(event)
    row.id, row.qty, row.price = escape(order.id), order.qty, optional_decimal(order.price)
    row.filled, row.leaves = order.filled, order.leaves
    row.updated_ns, row.cancel_reason = changes[-1].ts, cancel_reason(changes[-1])


def _status_of(row: OrderRow) -> OrderStatus:
    """The table has no column for what the order paid, so this has no true average price."""
    return OrderStatus(
        firm=unescape(row.firm),
        id=unescape(row.id),
        order_id=row.order_id,
        symbol=row.symbol,
        side=row.side,
        qty=row.qty,
        price=None if row.price is None else int(row.price * DOLLAR),
        tif=row.tif,
        sessions=row.sessions,
        capacity=row.capacity,
        leaves=row.leaves,
        filled=row.filled,
    )
