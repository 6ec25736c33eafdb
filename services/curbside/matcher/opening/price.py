"""The Opening Trade Price (Rule 5.31(e)(2))."""

from bisect import bisect_left, bisect_right
from itertools import accumulate
from typing import NamedTuple

from curbside.matcher.book.order import Order
from curbside.matcher.opening.composite import Collar, Queue


class Match(NamedTuple):
    """A price, and the contracts on each side that would trade there or better."""

    price: int
    buy_qty: int
    sell_qty: int

    @property
    def volume(self) -> int:
        return min(self.buy_qty, self.sell_qty)

    @property
    def imbalance(self) -> int:
        return self.buy_qty - self.sell_qty


def opening_match(queue: Queue) -> Match | None:
    """Most volume, then least imbalance, then towards the side left over. None if no trade."""
    collar = queue.collar()
    if collar is None or not queue.crossed:
        return None
    matches = _matches(queue, _candidates(queue, collar))
    most = max([match.volume for match in matches], default=0)
    if not most:
        return None
    least = min([abs(match.imbalance) for match in matches if match.volume == most])
    tied = [match for match in matches if match.volume == most and abs(match.imbalance) == least]
    if all(match.imbalance > 0 for match in tied):
        return tied[-1]
    if all(match.imbalance < 0 for match in tied):
        return tied[0]
    midpoint = collar.midpoint
    return min(tied, key=lambda match: abs(match.price - midpoint))  # the lower of two


def _candidates(queue: Queue, collar: Collar) -> list[int]:
    """The ticks worth trying. Sizes change only at a limit, so a wide collar costs no more."""
    ticks = queue.rules.ticks
    prices: set[int] = set()
    for near in {*collar, *[order.limit for order in queue.crossing_buys + queue.crossing_sells]}:
        prices |= {ticks.floor(near - 1), ticks.floor(near), ticks.ceiling(near + 1)}
    valid = {
        price for price in prices if collar.low <= price <= collar.high and ticks.allows(price)
    }
    return sorted(valid.union(queue.recorded_prices))  # which need not be on a tick


def _matches(queue: Queue, prices: list[int]) -> list[Match]:
    bids, bought = _cumulative(queue.crossing_buys)
    asks, sold = _cumulative(queue.crossing_sells)
    matches = []
    for price in prices:
        bid_below = bought[bisect_left(bids, price)]
        offered_up_to = sold[bisect_right(asks, price)]
        matches.append(Match(price, buy_qty=bought[-1] - bid_below, sell_qty=offered_up_to))
    return matches


def _cumulative(orders: list[Order]) -> tuple[list[int], list[int]]:
    """The limits in rising order, and the total size before each."""
    rising = sorted([(order.limit, order.leaves) for order in orders])
    return [limit for limit, _ in rising], [0, *accumulate([size for _, size in rising])]
