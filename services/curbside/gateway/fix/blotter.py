"""Every live order as its reports describe it. It follows the events, and nothing else."""

from msgspec import Struct, field

from curbside.core.order_status import (
    OrderStatus,
    orders_changed_by,
    value_millionths,
)
from curbside.gateway.fix.strategies import ratios_in
from curbside_schemas import events
from curbside_schemas.values import Message


class Leg(Struct, array_like=True, gc=False):
    ratio: int
    filled: int = 0
    paid_millionths: int = 0


class Order(OrderStatus):
    """FIX also reports each leg of a complex order, as if it were an order of its own."""

    legs: dict[str, Leg] | None = None  # by series
    last_fill: int = 0  # the seq of the complex fill that its leg trades belong to

    @property
    def is_done(self) -> bool:
        """The trades of a complex order's legs come after the fill that leaves nothing of it."""
        return not self.leaves and (
            self.legs is None
            or all(leg.filled == self.filled * abs(leg.ratio) for leg in self.legs.values())
        )

    def apply(self, event: Message) -> None:
        super().apply(event)
        if isinstance(event, events.ComplexFill):
            self.last_fill = event.seq
        elif isinstance(event, events.Trade) and self.legs is not None:
            leg = self.legs[event.symbol]
            leg.filled += event.qty
            leg.paid_millionths += value_millionths(event)


class Blotter(Struct):
    orders: dict[int, Order] = field(default_factory=dict)
    ids: dict[tuple[str, str], int] = field(default_factory=dict)

    def find(self, firm: str, id: str) -> Order | None:
        return self.orders.get(self.ids.get((firm, id), 0))

    def apply(self, event: Message) -> list[Order]:
        """The orders that the event is about, as it leaves them. Quotes are not among them."""
        if isinstance(event, events.Accepted):
            return [self._open(event)]
        if isinstance(event, events.Restated):  # each is reported, though few change the terms
            order_ids = [event.order_id]
        else:
            order_ids = orders_changed_by(event)
        orders = [self.orders[order_id] for order_id in order_ids if order_id in self.orders]
        for order in orders:
            self._change(order, event)
        return orders

    def _open(self, event: events.Accepted) -> Order:
        order = Order.from_accepted(event)
        if ratios := ratios_in(event.symbol):
            order.legs = {series: Leg(ratio) for series, ratio in ratios.items()}
        self.orders[order.order_id] = order
        self.ids[order.firm, order.id] = order.order_id
        return order

    def _change(self, order: Order, event: Message) -> None:
        if isinstance(event, events.Replaced):
            self._forget_id(order)
            self.ids[event.firm, event.id] = order.order_id
        order.apply(event)
        if order.is_done:
            del self.orders[order.order_id]
            self._forget_id(order)

    def _forget_id(self, order: Order) -> None:
        """The legs of a cross share an id, and another unit may already have reused one."""
        if self.ids.get((order.firm, order.id)) == order.order_id:
            del self.ids[order.firm, order.id]
