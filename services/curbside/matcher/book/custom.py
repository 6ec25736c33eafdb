"""Strategies and FLEX series, with their orders and auctions. They have no simple book."""

from __future__ import annotations

from bisect import bisect_left, insort
from datetime import date
from typing import TYPE_CHECKING, Final, NamedTuple

from curbside.matcher.book.auction import Auction
from curbside.matcher.book.firm import Firm
from curbside.matcher.book.instrument import Instrument
from curbside.matcher.book.interest import Interest
from curbside.rulebook.bands import MAX_PRICE
from curbside_schemas.inputs import FlexOrder, NewOrder
from curbside_schemas.values import Capacity, Designation, TimeInForce

if TYPE_CHECKING:
    from curbside.matcher.book.root import Root
    from curbside.matcher.book.series import Series


class Top(NamedTuple):
    """A strategy's best prices, as last published."""

    bid: int | None
    bid_qty: int
    ask: int | None
    ask_qty: int
    synthetic_bid: int | None
    synthetic_ask: int | None


NO_TOP: Final = Top(None, 0, None, 0, None, None)


class StrategyLeg(NamedTuple):
    series: Series
    ratio: int  # negative for a leg that is sold when the strategy is bought


class CustomOrder(Interest):
    """A complex or FLEX order, or a response to an auction. Its limit may be zero or negative."""

    def __init__(
        self,
        number: int,
        firm: Firm,
        id: str,
        instrument: CustomInstrument,
        buy: bool,
        qty: int,
        limit: int | None,
        capacity: Capacity,
        tif: TimeInForce,
        sessions: Designation,
        terms: NewOrder,
    ) -> None:
        self.number = self.priority = number
        self.firm = firm
        self.id = id
        self.instrument = instrument
        self.symbol = instrument.symbol
        self.buy = buy
        self.qty = self.leaves = qty
        self.market = limit is None
        if limit is None:
            limit = MAX_PRICE if buy else -MAX_PRICE
        self.limit = limit
        self.capacity = capacity
        self.tif = tif
        self.sessions = sessions
        self.terms = terms
        self.scale = 1  # the strategy as the firm typed it is this many of the canonical one
        self.filled = 0
        self.booked = False
        self.auction: Auction | None = None  # the one that it started, or answers
        # What a reserve order has left of the size that it last showed. None for any other.
        self.floor_left: int | None = None
        self.waiting: FlexOrder | None = None  # a DAC order's terms, until its auction starts

    @property
    def root(self) -> Root:
        return self.instrument.root

    @property
    def max_floor(self) -> int:
        """In canonical strategies, like its other sizes. It is 0 unless this is a reserve order."""
        return self.terms.max_floor * abs(self.scale)

    @property
    def announced(self) -> int:
        """The size that it shows on entering the book or an auction."""
        return min(self.max_floor or self.leaves, self.leaves)

    @property
    def shown(self) -> int:
        """The size that it shows in the book now."""
        if self.floor_left is not None:
            return min(self.floor_left, self.leaves)
        return 0 if self.terms.aon else self.leaves


class CustomInstrument(Instrument):
    """A strategy with its complex book or, if it has no legs, a FLEX series or strategy.

    It exists only while it has orders. `bids` and `asks` are best first, in all sessions.
    """

    def __init__(self, root: Root, symbol: str, expiry: date, legs: list[StrategyLeg]) -> None:
        super().__init__(root, symbol, expiry)
        self.legs = legs
        self.open = False
        self.orders: dict[int, CustomOrder] = {}
        self.bids: list[CustomOrder] = []
        self.asks: list[CustomOrder] = []
        self.auctions: list[Auction] = []
        self.top: Top = NO_TOP
        self.used_up: list[CustomOrder] = []  # reserve orders to refill before this record ends

    def side(self, buy: bool) -> list[CustomOrder]:
        return self.bids if buy else self.asks

    def trades_on(self, root: Root) -> bool:
        """A strategy may have legs in several roots of one underlying."""
        return self.root is root or any(leg.series.root is root for leg in self.legs)

    def enrol(self, order: CustomOrder) -> None:
        self.orders[order.number] = order
        order.firm.custom_orders[order.id or ""] = order

    def book(self, order: CustomOrder) -> None:
        insort(self.side(order.buy), order, key=rank)
        order.booked = True
        order.floor_left = order.announced if order.max_floor else None

    def take_off_book(self, order: CustomOrder) -> None:
        if order.booked:
            side = self.side(order.buy)
            del side[bisect_left(side, rank(order), key=rank)]
            order.booked = False

    def retire(self, order: CustomOrder) -> None:
        self.take_off_book(order)
        order.leaves = 0
        order.auction = None
        del self.orders[order.number]
        del order.firm.custom_orders[order.id or ""]


def limit_of(order: CustomOrder) -> int:
    return order.limit


def rank(order: CustomOrder) -> tuple[int, bool, int]:
    """A sort key: the best price first, AON orders last at their price, and then the oldest."""
    price = -order.limit if order.buy else order.limit
    return price, order.terms.aon, order.priority
