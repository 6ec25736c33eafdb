"""Every live order as its reports describe it. It follows the events, and nothing else."""

from msgspec import Struct, field

from curbside.rulebook.reasons import NO_BID_LIMIT
from curbside_schemas import events
from curbside_schemas.values import Capacity, Designation, Message, Side, TimeInForce


class Order(Struct, array_like=True, gc=False):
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

    @property
    def average_price(self) -> int:
        """To the nearest millionth of a dollar."""
        return (self.paid_millionths + self.filled // 2) // (self.filled or 1) * 1000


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
        if not isinstance(event, events.Replaced | events.Cancelled | events.Restated):
            return []
        if (order := self.orders.get(event.order_id)) is None:
            return []
        if isinstance(event, events.Replaced):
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
        return order

    def _fill(self, trade: events.Trade, order_id: int, leaves: int) -> Order:
        order = self.orders[order_id]
        order.filled += trade.qty
        order.paid_millionths += trade.qty * trade.price // 1000
        self._leave(order, leaves)
        return order

    def _leave(self, order: Order, leaves: int) -> None:
        order.leaves = leaves
        if not leaves:
            del self.orders[order.order_id]
            self._forget_id(order)

    def _forget_id(self, order: Order) -> None:
        """The legs of a cross share an id, and another unit may already have reused one."""
        if self.ids.get((order.firm, order.id)) == order.order_id:
            del self.ids[order.firm, order.id]
