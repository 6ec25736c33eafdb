"""Builds the book from PITCH packets, for those who consume the depth feed."""

from dataclasses import dataclass

from curbside.errors import InputError
from curbside.outlets.pitch import messages as m
from curbside.outlets.pitch.packets import advance
from curbside.outlets.wire import U32_MAX


class Gap(InputError):
    """Messages have been missed, so the book cannot be trusted."""


@dataclass
class RestingOrder:
    id: int
    unit: int
    symbol: str  # the feed symbol
    side: str
    price: int
    qty: int
    firm: str


class DepthBook:
    """Give it every packet, from the first. It passes over those that come twice."""

    def __init__(self) -> None:
        self.symbols: dict[str, str] = {}  # feed symbols, by OSI symbol
        self._statuses: dict[str, tuple[str, str]] = {}
        self._orders: dict[int, RestingOrder] = {}
        self._queues: dict[tuple[str, str], dict[int, RestingOrder]] = {}  # oldest first
        self._due: dict[int, int] = {}

    def orders(self, osi: str, side: str) -> list[RestingOrder]:
        """The bids (`B`) or offers (`S`) of a series: best price first, then oldest first."""
        queue = self._queues.get((self.symbols.get(osi, ""), side), {})
        return sorted(queue.values(), key=lambda order: order.price, reverse=side == "B")

    def status(self, osi: str) -> tuple[str, str] | None:
        """A series' status in RTH or Curb, and in GTH."""
        return self._statuses.get(self.symbols.get(osi, ""))

    def apply(self, packet: m.Packet) -> None:
        unit, sequence, messages = packet
        if sequence:
            due = self._due.get(unit, 1)
            seen = (due - sequence) % U32_MAX
            if seen > U32_MAX // 2:
                raise Gap(f"unit {unit} went on at {sequence}, but {due} was due")
            messages = messages[seen:]
            self._due[unit] = advance(due, len(messages))
        for message in messages:
            self._apply(unit, message)

    def _apply(self, unit: int, message: m.Message) -> None:
        match message:
            case m.AddOrder(order_id=id, symbol=symbol, side=side, price=price, qty=qty):
                self._join(RestingOrder(id, unit, symbol, side, price, qty, message.firm))
            case m.OrderExecuted() | m.ReduceSize():
                order = self._order(message.order_id)
                self._resize(order, order.qty - message.qty)
            case m.OrderExecutedAt():
                self._executed_at(message)
            case m.ModifyOrder():
                order = self._order(message.order_id)
                if not message.flags & m.KEEPS_PRIORITY:
                    self._join(self._leave(order))
                order.price = message.price
                self._resize(order, message.qty)
            case m.DeleteOrder():
                self._leave(self._order(message.order_id))
            case m.UnitClear():
                for order in [each for each in self._orders.values() if each.unit == unit]:
                    self._leave(order)
            case m.SymbolMapping():
                self.symbols[message.osi] = message.symbol
            case m.TradingStatus():
                self._statuses[message.symbol] = (message.status, message.gth_status)

    def _executed_at(self, message: m.OrderExecutedAt) -> None:
        order = self._order(message.order_id)
        if order.qty != message.qty + message.remaining:  # what remains is newly shown
            self._join(self._leave(order))
        self._resize(order, message.remaining)

    def _order(self, id: int) -> RestingOrder:
        if id not in self._orders:
            raise Gap(f"order {id} is not in the book")
        return self._orders[id]

    def _resize(self, order: RestingOrder, qty: int) -> None:
        if qty < 0:
            raise Gap(f"order {order.id} lost more than the {order.qty} that it showed")
        order.qty = qty
        if not qty:
            self._leave(order)

    def _join(self, order: RestingOrder) -> None:
        if order.id in self._orders:
            raise Gap(f"order {order.id} is in the book already")
        self._orders[order.id] = order
        self._queues.setdefault((order.symbol, order.side), {})[order.id] = order

    def _leave(self, order: RestingOrder) -> RestingOrder:
        del self._queues[order.symbol, order.side][order.id]
        return self._orders.pop(order.id)
