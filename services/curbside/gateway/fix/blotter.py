"""Every live order as its reports describe it. It follows the events, and nothing else."""

from typing import Final

from msgspec import Struct, field

from curbside.gateway.fix.strategies import ratios_in
from curbside.rulebook.reasons import NO_BID_LIMIT
from curbside_schemas import events
from curbside_schemas.values import Capacity, Designation, Message, Side, TimeInForce

_CHANGES: Final = (events.ComplexFill, events.Replaced, events.Cancelled, events.Restated)


class Leg(Struct, array_like=True, gc=False):
    ratio: int
    filled: int = 0
    paid_millionths: int = 0


class Order(Struct, array_like=True, gc=False):
    """A complex order is in the terms of its events: it counts canonical strategies."""

    firm: str
    id: str
    order_id: int
    symbol: str
    side: Side
    qty: int
    price: int | None
    tif: TimeInForce
    sessions: Designation
    capacity: Capacity
    leaves: int
    filled: int = 0
    # Each fill's price times its size. In billionths, the sum could outgrow a snapshot's 64 bits.
    paid_millionths: int = 0
    legs: dict[str, Leg] | None = None  # by series
    last_fill: int = 0  # the seq of the complex fill that its leg trades belong to

    @property
    def is_done(self) -> bool:
        """The trades of a complex order's legs come after the fill that leaves nothing of it."""
        return not self.leaves and (
            self.legs is None
            or all(leg.filled == self.filled * abs(leg.ratio) for leg in self.legs.values())
        )


def average_price(paid_millionths: int, filled: int) -> int:
    """To the nearest millionth of a dollar."""
    return (paid_millionths + filled // 2) // (filled or 1) * 1000


class Blotter(Struct):
    orders: dict[int, Order] = field(default_factory=dict)
    ids: dict[tuple[str, str], int] = field(default_factory=dict)

    def find(self, firm: str, id: str) -> Order | None:
        return self.orders.get(self.ids.get((firm, id), 0))

    def apply(self, event: Message) -> list[Order]:
        """The orders that the event is about, as it leaves them. Quotes are not among them."""
        if isinstance(event, events.Accepted):
            return [self._open(event)]
        if isinstance(event, events.Trade):
            sides = (event.buy_order_id, event.buy_leaves), (event.sell_order_id, event.sell_leaves)
            return [self._fill(event, *side) for side in sides if side[0] in self.orders]
        if not isinstance(event, _CHANGES):
            return []
        if (order := self.orders.get(event.order_id)) is None:
            return []
        if isinstance(event, events.ComplexFill):
            order.last_fill = event.seq
            _add_fill(order, event)
            self._leave(order, event.leaves)
        elif isinstance(event, events.Replaced):
            self._forget_id(order)
            order.id, order.qty, order.price = event.id, event.qty, event.price
            order.leaves = event.leaves
            self.ids[order.firm, order.id] = order.order_id
        elif isinstance(event, events.Cancelled):
            order.qty -= event.qty if event.leaves else 0
            self._leave(order, event.leaves)
        elif event.reason == NO_BID_LIMIT.code:
            order.price = event.price
        return [order]

    def _open(self, event: events.Accepted) -> Order:
        self.ids[event.firm, event.id] = event.order_id
        order = self.orders[event.order_id] = Order(
            event.firm, event.id, event.order_id, event.symbol, event.side, event.qty,
            event.price, event.tif, event.sessions, event.capacity, leaves=event.qty,
        )  # fmt: skip
        if ratios := ratios_in(event.symbol):
            order.legs = {series: Leg(ratio) for series, ratio in ratios.items()}
        return order

    def _fill(self, trade: events.Trade, order_id: int, leaves: int) -> Order:
        order = self.orders[order_id]
        _add_fill(order if order.legs is None else order.legs[trade.symbol], trade)
        self._leave(order, leaves)
        return order

    def _leave(self, order: Order, leaves: int) -> None:
        order.leaves = leaves
        if order.is_done:
            del self.orders[order.order_id]
            self._forget_id(order)

    def _forget_id(self, order: Order) -> None:
        """The legs of a cross share an id, and another unit may already have reused one."""
        if self.ids.get((order.firm, order.id)) == order.order_id:
            del self.ids[order.firm, order.id]


def _add_fill(to: Order | Leg, fill: events.Trade | events.ComplexFill) -> None:
    to.filled += fill.qty
    to.paid_millionths += fill.qty * fill.price // 1000
