"""A live order, or one side of a quote."""

from __future__ import annotations

from typing import TYPE_CHECKING

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import Interest
from curbside.rulebook.bands import MAX_PRICE
from curbside_schemas.inputs import NewOrder
from curbside_schemas.values import Capacity, Designation, Session, TimeInForce

if TYPE_CHECKING:
    from curbside.matcher.book.level import Level
    from curbside.matcher.book.root import Root
    from curbside.matcher.book.series import Series


class Order(Interest):
    """`order_state.py` says how its fields add up to a state, and what changes them."""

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
        self.id = id
        self.series = series
        self.symbol = series.symbol
        self.buy = buy
        self.capacity = capacity
        self.tif = tif
        self.sessions = sessions
        self.terms = terms

        self.qty = qty
        self.leaves = qty
        self.shown = 0
        self.market = limit is None
        if limit is None:
            limit = MAX_PRICE if buy else 0
        self.limit = limit
        self.price = self.limit  # where it is ranked, which may be short of its limit
        self.priority = number

        self.stop = 0  # until elected
        self.held = False  # an on-close order, until its time
        self.old_floor = 0  # a Max Floor that was raised, and holds until the next refill
        self.drill = 0  # the drill-through price, while that is short of the limit
        self.drill_due = 0  # when it next moves, while it rests at that price

        self.level: Level | None = None
        self.ahead: Order | None = None
        self.behind: Order | None = None

    @property
    def root(self) -> Root:
        return self.series.root


def trades_in(designation: Designation, session: Session) -> bool:
    """Rule 5.6(c): RTH Only, RTH and Curb, All Sessions."""
    if session == "rth" or designation == "all":
        return True
    return session == "curb" and designation == "rth_curb"


def price_rank(order: Order) -> int:
    """A sort key by which the best ranked price of a side comes first."""
    return -order.price if order.buy else order.price


def _priority(order: Order) -> int:
    return order.priority


def oldest_first(orders: list[Order]) -> list[Order]:
    newest = 0
    for order in orders:  # they nearly always are already, and looking is cheaper than sorting
        if order.priority < newest:
            orders.sort(key=_priority)
            break
        newest = order.priority
    return orders
