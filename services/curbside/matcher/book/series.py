"""One option series and its book."""

from __future__ import annotations

from typing import TYPE_CHECKING

from curbside.matcher.book.instrument import Instrument
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order
from curbside.matcher.book.side import BookSide
from curbside_schemas.osi import Osi

if TYPE_CHECKING:
    from curbside.matcher.book.auction import Auction
    from curbside.matcher.book.custom import CustomInstrument
    from curbside.matcher.book.root import Root


class Series(Instrument):
    """One book serves all sessions (Rule 1.1).

    `orders` holds everything live. The methods from `enrol` to `retire` are the changes of an
    order's state, which `order_state.py` sets out.
    """

    def __init__(self, root: Root, osi: Osi) -> None:
        super().__init__(root, osi.symbol, osi.expiry)
        self.osi = osi
        self.put = osi.put
        self.open = False
        self.orders: dict[int, Order] = {}
        self.bids = BookSide(True)
        self.asks = BookSide(False)
        self.stops: dict[int, Order] = {}
        self.adjusted: dict[int, Order] = {}
        # The strategies that have orders, and of which this is a leg.
        self.strategies: dict[str, CustomInstrument] = {}
        # The paired auctions that are running in it, or in a strategy of which it is a leg.
        self.auctions: list[Auction] = []
        # The range of last sales since the stops were last looked at.
        self.highest_sale = 0
        self.lowest_sale = 0
        # The best bid and offer as last published.
        self.bid = 0
        self.bid_qty = 0
        self.ask = 0
        self.ask_qty = 0

    def side(self, buy: bool) -> BookSide:
        return self.bids if buy else self.asks

    @property
    def is_idle(self) -> bool:
        """Nothing is in it or quoted for it, and nothing was when it was last reevaluated."""
        if self.orders or self.strategies or self.nbb or self.nbo:
            return False
        bids, asks = self.bids, self.asks
        return not (bids.away or asks.away) and bids.recorded is None and asks.recorded is None

    def note_nbbo(self, now: int) -> None:
        """Rule 6.5(b)(3) asks whether a wide quote was narrow a moment before."""
        bid = self.nbb = self.bids.national_best
        ask = self.nbo = self.asks.national_best
        wide = not ask or ask - bid >= self.root.wide_quote.at(bid)
        if wide and not self.wide:
            self.narrow_until = now
        self.wide = wide

    def enrol(self, order: Order) -> None:
        """Make an order live. It is in no book yet."""
        self.orders[order.number] = order
        if order.id is not None:
            order.firm.orders[order.id] = order
        elif not order.firm.is_market:
            self.side(order.buy).quotes[order.firm.name] = order

    def book(self, order: Order, shown: int) -> None:
        """Rest an order at its ranked price, showing `shown` of it."""
        order.shown = shown
        side = self.bids if order.buy else self.asks
        side.add(order)

    def book_aon(self, order: Order) -> None:
        self.side(order.buy).aons[order.number] = order

    def watch_stop(self, order: Order) -> None:
        self.stops[order.number] = order

    def elect(self, order: Order, priority: int) -> None:
        """A stop order becomes an ordinary one, as new as if it had just arrived."""
        self.take_off_book(order)
        order.stop = 0
        order.priority = priority

    def release(self, order: Order, priority: int) -> None:
        """An on-close order becomes an ordinary one, as new as if it had just arrived."""
        order.held = False
        order.priority = priority

    def take_off_book(self, order: Order) -> None:
        """Take an order out of the book and leave it queued."""
        level = order.level
        if level is not None:
            self.side(order.buy).remove(order, level)
        if order.terms is not PLAIN:
            self.stops.pop(order.number, None)
            self.side(order.buy).aons.pop(order.number, None)
        if self.adjusted:
            self.adjusted.pop(order.number, None)
        order.shown = 0
        order.drill_due = 0
        order.price = order.limit

    def retire(self, order: Order) -> None:
        """Forget an order. This also breaks its reference cycles, so no collector is needed."""
        self.take_off_book(order)
        order.leaves = 0
        del self.orders[order.number]
        if order.id is not None:
            del order.firm.orders[order.id]
        elif not order.firm.is_market:
            del self.side(order.buy).quotes[order.firm.name]

    def withdraw_recorded(self, side: BookSide) -> None:
        """No member is told, so there is no event."""
        order, side.recorded = side.recorded, None
        if order is not None and order.leaves:
            self.retire(order)

    def end_recorded_quote(self) -> None:
        self.withdraw_recorded(self.bids)
        self.withdraw_recorded(self.asks)
