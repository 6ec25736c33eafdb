"""A live order, or one side of a quote."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from curbside.matcher.book.firm import Firm
from curbside.rulebook.bands import MAX_PRICE
from curbside_schemas.inputs import NewOrder
from curbside_schemas.values import Capacity, Designation, Session, Side, TimeInForce

if TYPE_CHECKING:
    from curbside.matcher.book.level import Level
    from curbside.matcher.book.series import Series

# The terms of an order that has no instructions. Most orders share this one object.
PLAIN: Final = NewOrder(0, "-", "-", "-", "buy", 0)


class Order:
    def __init__(
        self,
        number: int,
        firm: Firm,
        id: str | None,
        series: Series,
        buy: bool,
        qty: int,
        limit: int | None,
        capacity: Capacity,
        tif: TimeInForce,
        sessions: Designation,
        terms: NewOrder,
    ) -> None:
        self.number = number
        self.firm = firm
        self.id = id  # None for a quote
        self.series = series
        self.buy = buy
        self.capacity = capacity
        self.tif = tif
        self.sessions = sessions
        self.terms = terms

        self.qty = qty  # the total, fills included
        self.leaves = qty
        self.shown = 0
        self.market = limit is None
        self.limit = limit if limit is not None else MAX_PRICE if buy else 0
        self.price = self.limit  # where it is ranked, which may be short of its limit
        self.priority = number  # its timestamp, as a count: lower is older

        self.stop = 0  # until elected
        self.held = False  # an on-close order, until its time
        self.drill = 0  # the drill-through price, while that is short of the limit
        self.drill_due = 0

        self.level: Level | None = None
        self.ahead: Order | None = None
        self.behind: Order | None = None

    @property
    def side(self) -> Side:
        return "buy" if self.buy else "sell"

    @property
    def customer(self) -> bool:
        """Only capacity C is a Priority Customer."""
        return self.capacity == "C"

    @property
    def aon(self) -> bool:
        return self.terms is not PLAIN and self.terms.aon

    def beyond(self, price: int, other: int) -> bool:
        """Whether `price` is more aggressive than `other`, for this order's side."""
        return price > other if self.buy else price < other


def trades_in(designation: Designation, session: Session) -> bool:
    """Rule 5.6(c): RTH Only, RTH and Curb, All Sessions."""
    if session == "rth" or designation == "all":
        return True
    return session == "curb" and designation == "rth_curb"


def _priority(order: Order) -> int:
    return order.priority


def oldest_first(orders: list[Order]) -> list[Order]:
    orders.sort(key=_priority)
    return orders
