"""What every kind of order has in common: simple, complex and FLEX."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from curbside.matcher.book.firm import Firm
from curbside_schemas.inputs import NewOrder
from curbside_schemas.values import Capacity, Designation, Side, TimeInForce

if TYPE_CHECKING:
    from curbside.matcher.book.root import Root

# The terms of an order that has no instructions. Most orders share this one object.
PLAIN: Final = NewOrder(0, "-", "-", "-", "buy", 0)


class Interest:
    """A market order's limit is beyond every price."""

    number: int
    firm: Firm
    id: str | None  # None for a quote
    symbol: str
    buy: bool
    capacity: Capacity
    tif: TimeInForce
    sessions: Designation
    terms: NewOrder
    qty: int  # the total, fills included
    leaves: int
    market: bool
    limit: int
    priority: int  # its timestamp, as a count: lower is older

    @property
    def root(self) -> Root:
        raise NotImplementedError

    @property
    def outlives_day(self) -> bool:
        return self.tif == "gtc" or self.tif == "gtd"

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
