"""The orders at one price, oldest first."""

from curbside.matcher.book.order import Order


class Level:
    """A linked list, so that a cancel costs the same however long the queue is."""

    def __init__(self, price: int) -> None:
        self.price = price
        self.first: Order | None = None
        self.last: Order | None = None
        self.shown = 0
        self.leaves = 0

    def add(self, order: Order) -> None:
        ahead, behind = self.last, None
        # An order that enters from an opening keeps its timestamp, so it may not be the newest.
        while ahead is not None and ahead.priority > order.priority:
            ahead, behind = ahead.ahead, ahead
        self._join(ahead, order)
        self._join(order, behind)
        order.level = self
        self.shown += order.shown
        self.leaves += order.leaves

    def remove(self, order: Order) -> None:
        self._join(order.ahead, order.behind)
        order.level = order.ahead = order.behind = None
        self.shown -= order.shown
        self.leaves -= order.leaves

    def _join(self, ahead: Order | None, behind: Order | None) -> None:
        if ahead is None:
            self.first = behind
        else:
            ahead.behind = behind
        if behind is None:
            self.last = ahead
        else:
            behind.ahead = ahead

    def orders(self) -> list[Order]:
        orders = []
        order = self.first
        while order is not None:
            orders.append(order)
            order = order.behind
        return orders


def resize(order: Order, leaves: int, shown: int) -> None:
    """Change an order's size where it stands."""
    level = order.level
    if level is not None:
        level.leaves += leaves - order.leaves
        level.shown += shown - order.shown
    order.leaves = leaves
    order.shown = shown
