"""The opening auction (Rule 5.31), by trying every tick."""

from collections import Counter

from tests.matcher.reference import allocation
from tests.matcher.reference.model import TICKS, by_time


def may_open(orders, bid, ask, settings):
    """`bid` and `ask` are the composite market; a missing bid is 0 and a missing offer None."""
    crossed = any(
        buy.bound >= sell.bound for buy in orders if buy.buy for sell in orders if not sell.buy
    )
    if ask is None:
        return not crossed and all(order.limit is not None for order in orders)
    if bid > ask:
        return False
    eager = any(
        order.bound > bid if order.buy else order.bound < ask
        for order in orders
        if order.capacity != "M" or order.firm in settings.unappointed
    )
    return ask - bid <= settings.max_width or not (crossed or eager)


def opening_price(orders, low, midpoint, high, also=()):
    """The price and its volume; (None, 0) if nothing crosses inside the collar."""

    def size(buy, price):
        return sum(order.leaves for order in orders if order.buy == buy and order.accepts(price))

    prices = [price for price in sorted({*TICKS, *also}) if low <= price <= high]
    volume = {price: min(size(True, price), size(False, price)) for price in prices}
    surplus = {price: size(True, price) - size(False, price) for price in prices}
    if not any(volume.values()):
        return None, 0
    prices = [price for price in prices if volume[price] == max(volume.values())]
    least = min(abs(surplus[price]) for price in prices)
    prices = [price for price in prices if abs(surplus[price]) == least]
    if all(surplus[price] > 0 for price in prices):
        chosen = max(prices)
    elif all(surplus[price] < 0 for price in prices):
        chosen = min(prices)
    else:
        chosen = min(prices, key=lambda price: (abs(price - midpoint), price))
    return chosen, volume[chosen]


def fills(side, volume, algorithm, customers_first):
    """Market orders, then the better prices; at each, shown size before reserve."""
    given = Counter()
    for keenness in sorted({order.keenness(order.bound) for order in side}, reverse=True):
        orders = by_time(order for order in side if order.keenness(order.bound) == keenness)
        shown = {order: order.display for order in orders}
        hidden = {order: order.leaves - order.display for order in orders}
        for sizes in (shown, hidden):
            ahead = {o: n for o, n in sizes.items() if customers_first and o.capacity == "C"}
            others = {o: n for o, n in sizes.items() if o not in ahead}
            given.update(allocation.price_time(ahead, volume - given.total()))
            given.update(allocation.base(algorithm, others, volume - given.total()))
    return +given
