"""Price Adjust, Cancel Back and Post Only (Rules 5.6(c), 5.32(b) and (c))."""

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order
from curbside.matcher.book.side import BookSide


def working_limit(order: Order) -> int:
    return order.drill or order.limit


def locking_price(order: Order, iso: bool = False) -> int:
    """The away price, or for Post Only our own too, that the order would lock or cross; else 0."""
    opposite = order.series.side(not order.buy)
    price = 0 if iso else opposite.away
    if order.terms is not PLAIN and order.terms.post_only:
        price = opposite.best_of(opposite.best, price)
    if not price or order.beyond(price, working_limit(order)):
        return 0
    return price


def permitted_price(order: Order, locking: int) -> int:
    """The most aggressive price at which the order may be ranked now; 0 if there is none."""
    if locking:
        return order.series.root.ticks.short_of(locking, order.buy)
    return working_limit(order)


def cancels_back(order: Order) -> bool:
    """An AON order is always price-adjusted."""
    return order.terms.cancel_back and not order.aon


def note_adjustment(order: Order, locking: int) -> None:
    order.series.adjusted[order.number] = order
    if order.terms.price_adjust == "single":  # it may come back only to the price it locked
        ticks = order.series.root.ticks
        order.limit = ticks.floor(locking) if order.buy else ticks.ceiling(locking)
        order.drill = 0


def stated_limit(order: Order) -> int:
    """The limit as the firm gave it, which a single adjustment may have pulled in since."""
    terms = order.terms
    if terms.price and terms.price_adjust == "single":
        return terms.price
    return order.limit


def crossed_by(side: BookSide, away: int) -> list[Order]:
    """The orders ranked through the opposite away price, ISOs and recorded quotes excepted."""
    if not away:
        return []
    orders = [order for order in side.aons.values() if side.better(order.price, away)]
    for level in reversed(side.levels):
        if not side.better(level.price, away):
            break
        orders += level.orders()
    return [order for order in orders if not order.terms.iso and not order.firm.is_market]


def can_move_back(order: Order) -> bool:
    price = permitted_price(order, locking_price(order))
    return price != 0 and order.beyond(price, order.price)
