"""Who trades with whom in an opening (Rule 5.31(e)(3)). It only plans, as a sweep does.

Each side is allocated the volume separately, and the two lists are paired off. If a trade would
trip a firm's risk limit (Rule 5.34(c)), that firm drops out after it, and what the others can still
trade at the opening price is allocated afresh.
"""

from itertools import groupby
from typing import NamedTuple

from curbside.matcher.allocation.base import Participant, allocate
from curbside.matcher.book.order import Order, oldest_first
from curbside.matcher.instructions.reserve import display_size
from curbside.matcher.opening.composite import Queue
from curbside.matcher.opening.price import Match
from curbside.matcher.risk.forecast import Forecast


class Pairing(NamedTuple):
    buy: Order
    sell: Order
    qty: int


def pair_off(queue: Queue, match: Match) -> list[Pairing]:
    plan = _Plan(queue, match.price)
    while plan.extend():
        pass
    return plan.pairings


class _Plan:
    def __init__(self, queue: Queue, price: int) -> None:
        self.queue = queue
        self.price = price
        self.pairings: list[Pairing] = []
        self.filled: dict[int, int] = {}  # by order number
        self.forecast = Forecast()

    def extend(self) -> bool:
        """Pair off all that can trade. True if a trip cut that short."""
        buys = self._willing(self.queue.crossing_buys)
        sells = self._willing(self.queue.crossing_sells)
        volume = min(sum(map(self._left, buys)), sum(map(self._left, sells)))
        selling = self._shares(sells, volume)[::-1]
        for buy in self._shares(buys, volume):
            while buy.qty:
                sell = selling[-1]
                qty = min(buy.qty, sell.qty)
                self._add(buy.order, sell.order, qty)
                if self._is_gone(buy.order) or self._is_gone(sell.order):
                    return True
                buy.qty -= qty
                sell.qty -= qty
                if not sell.qty:
                    selling.pop()
        return False

    def _add(self, buy: Order, sell: Order, qty: int) -> None:
        self.pairings.append(Pairing(buy, sell, qty))
        for order in (buy, sell):
            self.filled[order.number] = self.filled.get(order.number, 0) + qty
        self.forecast.trade(buy, sell, self.queue.series, self.price, qty)

    def _is_gone(self, order: Order) -> bool:
        return self.forecast.has_tripped(order.firm)

    def _willing(self, orders: list[Order]) -> list[Order]:
        return [
            order
            for order in orders
            if not order.beyond(self.price, order.limit) and not self._is_gone(order)
        ]

    def _left(self, order: Order) -> int:
        return order.leaves - self.filled.get(order.number, 0)

    def _shown(self, order: Order) -> int:
        return max(display_size(order) - self.filled.get(order.number, 0), 0)

    def _shares(self, orders: list[Order], volume: int) -> list[Participant]:
        """Market orders, then each price from the best; shown size before reserve at each."""
        rules = self.queue.rules
        shares: list[Participant] = []
        for _, group in groupby(sorted(oldest_first(orders), key=_best_first), key=_best_first):
            at_price = list(group)
            shown = [Participant(order, self._shown(order)) for order in at_price]
            hidden = [Participant(each.order, self._left(each.order) - each.size) for each in shown]
            for tier in (shown, hidden):
                ahead = [each for each in tier if rules.overlays and each.order.customer]
                others = [each for each in tier if not (rules.overlays and each.order.customer)]
                volume -= allocate(ahead, volume, "price_time")
                volume -= allocate(others, volume, rules.opening_allocation or rules.allocation)
                shares += [each for each in ahead + others if each.qty]
        return shares


def _best_first(order: Order) -> int:
    return -order.limit if order.buy else order.limit
