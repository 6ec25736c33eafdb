"""The composite market, the width check and the collar (Rules 5.31(a) and (e)(1))."""

from typing import NamedTuple

from curbside.matcher.book.order import Order
from curbside.matcher.book.series import Series
from curbside.matcher.book.side import BookSide
from curbside.matcher.book.switches import is_eligible
from curbside.matcher.entry.permissions import check_appointment
from curbside.rulebook.bands import MAX_PRICE
from curbside.rulebook.settings import SessionRules
from curbside_schemas.values import OpeningCondition, Session


class Collar(NamedTuple):
    low: int
    midpoint: int
    high: int


def composite_price(side: BookSide, session: Session) -> int:
    """The best of the away, recorded and appointed market makers' quotes; 0 if there is none."""
    best = side.best_of(side.away, _recorded_price(side, session))
    for quote in side.quotes.values():
        if is_eligible(quote, session) and _is_market_makers(quote):
            best = side.best_of(best, quote.limit)
    return best


def _is_market_makers(order: Order) -> bool:
    """Capacity M counts only while the firm is appointed in the class."""
    if order.capacity != "M":
        return False
    root = order.series.root
    if "appointed_capacity" not in root.corrections:
        return True
    return check_appointment(order.firm, root) is None


def _recorded_price(side: BookSide, session: Session) -> int:
    """A recorded quote ends with its session, so it is no part of a later one's opening."""
    order = side.recorded
    if order is None or order.root.session != session:
        return 0
    return order.limit


class Queue:
    """A series' interest in the opening of `session`. AON, stop and held orders sit it out."""

    def __init__(self, series: Series, session: Session) -> None:
        self.series = series
        self.rules: SessionRules = series.root.spec.during(session)
        self.bid = composite_price(series.bids, session)  # a missing bid counts as zero
        self.ask = composite_price(series.asks, session)  # with no offer there is no composite
        self.buys: list[Order] = []
        self.sells: list[Order] = []
        bid, ask = _recorded_price(series.bids, session), _recorded_price(series.asks, session)
        self.recorded_prices = [price for price in (bid, ask) if price]
        # A locked or crossed recorded quote sits it out too, or it would trade with itself.
        has_recorded = bool(self.recorded_prices) and not 0 < ask <= bid
        for order in series.orders.values():
            if order.stop or order.held or order.aon or not is_eligible(order, session):
                continue
            if order.firm.is_market and not has_recorded:
                continue
            if order.buy:
                self.buys.append(order)
            else:
                self.sells.append(order)
        # The orders that lock or cross another. Only they can trade in the opening.
        highest = max([buy.limit for buy in self.buys], default=-1)
        lowest = min([sell.limit for sell in self.sells], default=MAX_PRICE + 1)
        self.crossed = highest >= lowest
        self.crossing_buys = [buy for buy in self.buys if buy.limit >= lowest]
        self.crossing_sells = [sell for sell in self.sells if sell.limit <= highest]

    def condition(self) -> OpeningCondition:
        """The Maximum Composite Width Check. It does not apply to a recorded quote."""
        if self.recorded_prices:
            return "would_open"
        if not self.ask:
            market_waits = any(order.market for order in self.buys + self.sells)
            return "needs_quote" if self.crossed or market_waits else "would_open"
        if self.bid > self.ask:
            return "crossed_composite"
        widest = self.series.root.max_width
        if widest is None:
            widest = self.rules.max_composite_width.at(self.bid)
        if self.ask - self.bid > widest and (self.crossed or self._has_order_inside()):
            return "too_wide"
        return "would_open"

    def _has_order_inside(self) -> bool:
        """Whether anyone but a market maker betters the composite market."""
        if any(buy.limit > self.bid and not _is_market_makers(buy) for buy in self.buys):
            return True
        return any(sell.limit < self.ask and not _is_market_makers(sell) for sell in self.sells)

    def collar(self) -> Collar | None:
        """It always takes in a recorded quote, however wide that is."""
        prices = self.recorded_prices
        if self.ask and self.bid <= self.ask:
            midpoint = (self.bid + self.ask) // 2
        elif prices:
            midpoint = sum(prices) // len(prices)
        else:
            return None
        width = self.series.root.collar
        if width is None:
            width = self.rules.opening_collar.at(self.bid)
        low, high = max(midpoint - width // 2, 0), midpoint + width // 2
        return Collar(min([low, *prices]), midpoint, max([high, *prices]))
