"""An order's terms and progress, as its events tell them.

FIX, history, exports and `explain` all follow orders from outside the matcher, and all use this
fold, so they cannot disagree.

    accepted       The order is live, with all of its quantity left.
    trade          Adds a fill, unless it is a leg of a complex order, which counts strategies.
    complex_fill   Adds a fill of so many strategies, at their net price.
    replaced       Sets the id, the quantity and the limit.
    cancelled      Ends the order, which keeps its quantity. If some is left, as after an MTP
                   decrement, the order is that much smaller instead, and stays live.
    restated       Sets the limit of a market order to sell where there is no bid. Any other
                   restatement moves the order in the book, and leaves its terms alone.

A bust or an adjustment changes the trade and not its orders, which may be long finished. Busted
contracts stay in `filled` and do not return to the book. The average is of the prices as traded.
"""

from typing import Final, Literal, Self

from msgspec import Struct

from curbside_schemas import events
from curbside_schemas.values import Capacity, Designation, Message, Side, TimeInForce

State = Literal["live", "filled", "cancelled"]
Execution = events.Trade | events.ComplexFill

_MILLIONTH: Final = 1000  # of a dollar, as a price
_NO_BID_LIMIT: Final = "no_bid_limit"  # a reason code; the rulebook is a layer above this one


class OrderStatus(Struct, array_like=True, gc=False):
    """A complex order is in the terms of its events: it counts canonical strategies.

    FIX's snapshots hold these fields by position, with its own after them. So none can be added,
    moved or removed.
    """

    firm: str
    id: str
    order_id: int
    symbol: str
    side: Side
    qty: int  # the total, fills included
    price: int | None  # the limit; a market order has none
    tif: TimeInForce
    sessions: Designation
    capacity: Capacity
    leaves: int
    filled: int = 0
    paid_millionths: int = 0  # the sum of `value_millionths` over its fills

    @classmethod
    def from_accepted(cls, event: events.Accepted) -> Self:
        return cls(
            firm=event.firm,
            id=event.id,
            order_id=event.order_id,
            symbol=event.symbol,
            side=event.side,
            qty=event.qty,
            price=event.price,
            tif=event.tif,
            sessions=event.sessions,
            capacity=event.capacity,
            leaves=event.qty,
        )

    @property
    def state(self) -> State:
        if self.leaves:
            return "live"
        return "filled" if self.filled == self.qty else "cancelled"

    @property
    def average_price(self) -> int:
        return average_price(self.paid_millionths, self.filled)

    def apply(self, event: Message) -> None:
        """Take in an event of this order."""
        match event:
            case events.Trade() if event.symbol == self.symbol:
                is_buyer = event.buy_order_id == self.order_id
                self._fill(event, event.buy_leaves if is_buyer else event.sell_leaves)
            case events.ComplexFill():
                self._fill(event, event.leaves)
            case events.Replaced():
                self.id, self.qty, self.price = event.id, event.qty, event.price
                self.leaves = event.leaves
            case events.Cancelled():
                self.leaves = event.leaves
                if event.leaves:
                    self.qty -= event.qty
            case events.Restated() if event.reason == _NO_BID_LIMIT:
                self.price = event.price

    def _fill(self, execution: Execution, leaves: int) -> None:
        self.filled += execution.qty
        self.paid_millionths += value_millionths(execution)
        self.leaves = leaves


def orders_changed_by(event: Message) -> list[int]:
    """The ids of the accepted orders to `apply` an event to. A quote is not an order."""
    match event:
        case events.Trade():
            sides = (event.buy_id, event.buy_order_id), (event.sell_id, event.sell_order_id)
            return [order_id for id, order_id in sides if id is not None]
        case events.Cancelled() if event.id is not None:
            return [event.order_id]
        case events.Replaced() | events.ComplexFill():
            return [event.order_id]
        case events.Restated() if event.reason == _NO_BID_LIMIT:
            return [event.order_id]
    return []


def cancel_reason(event: Message) -> str | None:
    """Why the event ends its order, if it is a cancel that does."""
    if isinstance(event, events.Cancelled) and not event.leaves:
        return event.reason
    return None


def value_millionths(execution: Execution) -> int:
    """Price times size. In billionths, a sum of these could outgrow a snapshot's 64 bits."""
    return execution.qty * execution.price // _MILLIONTH


def average_price(paid_millionths: int, filled: int) -> int:
    """To the nearest millionth of a dollar, with a half rounded up. It is 0 until a fill."""
    if not filled:
        return 0
    millionths, remainder = divmod(paid_millionths, filled)
    if 2 * remainder >= filled:
        millionths += 1
    return millionths * _MILLIONTH
