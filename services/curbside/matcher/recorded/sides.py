"""One side of a recorded quote, which stands in the book as an order of the firm `*market`.

`BookSide.recorded` keeps that order for as long as the price stands, even once nothing is left
of it. Its `qty` less its `leaves` is what members have taken at that price, and its priority is
the place to which it returns.
"""

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.level import resize
from curbside.matcher.book.order import Order
from curbside.matcher.book.series import Series
from curbside.matcher.book.side import BookSide
from curbside.matcher.paired.early_end import make_way
from curbside.matcher.trading.fills import carry_out, fill
from curbside.matcher.trading.sweep import Sweep
from curbside.matcher.unit import Unit
from curbside_schemas import conditions


def market_order(unit: Unit, series: Series, buy: bool, qty: int, price: int) -> Order:
    """It is market-maker interest, so a member's quote does not take it (Rule 5.32(c))."""
    return Order(unit.stamp(), unit.market, None, series, buy, qty, price, "M", "day", "all", PLAIN)


def restate(unit: Unit, series: Series, side: BookSide, price: int, size: int) -> None:
    """Bring a side to what was recorded. If it may now reach a member, it is left to `enter`."""
    old = side.recorded
    if old is None or old.limit != price:
        series.withdraw_recorded(side)
        if price:
            side.recorded = market_order(unit, series, side.buy, size, price)
            series.enrol(side.recorded)
        return
    taken = old.qty - old.leaves
    leaves = max(size - taken, 0)
    if leaves > old.leaves and (not old.leaves or series.side(not side.buy).aons):
        _renew(unit, series, side, old, leaves)
    elif leaves:
        old.qty = taken + leaves
        resize(old, leaves, 0 if old.level is None else leaves)
    elif old.leaves:
        use_up(old, old.leaves)


def _renew(unit: Unit, series: Series, side: BookSide, old: Order, leaves: int) -> None:
    """It takes a new number, since a depth feed has seen the end of the old one."""
    taken = old.qty - old.leaves
    series.withdraw_recorded(side)
    order = side.recorded = market_order(unit, series, side.buy, taken + leaves, old.limit)
    order.leaves, order.priority = leaves, old.priority
    series.enrol(order)


def use_up(order: Order, qty: int) -> None:
    """Take off size that no member has had, so that the next recorded quote brings it back."""
    order.qty -= qty
    fill(order, qty)


def enter(unit: Unit, series: Series, side: BookSide) -> None:
    """It trades with the members' orders that it reaches, at their prices. The rest is shown."""
    order = side.recorded
    if order is None or not order.leaves or order.level is not None:
        return
    opposite = series.side(not side.buy)
    if opposite.aons or (opposite.best and not order.beyond(opposite.best, order.limit)):
        sweep = Sweep(order, order.leaves, spares_market_makers=False, spares_recorded=True)
        sweep.plan(order.limit)
        carry_out(unit, sweep, conditions.AUTOMATIC)
    if order.leaves:
        if series.auctions:
            make_way(unit, order)
        series.book(order, order.leaves)
