"""Market orders that meet the market later than they were sent (Rules 5.6(b) to (d), 5.34(a)).

An elected stop, a market-on-close order and a queued market order were accepted with no market to
check them against. When their time comes they get the checks of a new market order: limit
state, no bid and no offer. As on Cboe, they are spared the check of the market's width.
"""

from curbside.matcher.book.order import Order
from curbside.matcher.book.order_state import is_active
from curbside.matcher.book.series import Series
from curbside.matcher.entry import protections
from curbside.matcher.trading.execution import work
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons


def work_after_waiting(unit: Unit, order: Order) -> None:
    """As `work`, for an order that has just been elected, released or woken."""
    series, root = order.series, order.series.root
    if _is_checked(order):
        why = protections.check_other_side(series, order.buy) if root.protections else None
        if root.spec.underlying in unit.limit_states:
            why = reasons.UNDERLYING_LIMIT_STATE
        if why is not None:
            unit.cancel(order, why)
            return
        if root.protections and not order.buy and protections.sells_at_lowest_tick(series):
            limit_to_lowest_tick(unit, order)
    work(unit, order)


def limit_leftovers(unit: Unit, series: Series, queued: list[Order]) -> None:
    """The no-bid check, for the sell orders that an opening has left unfilled.

    None of the queue is in the book yet, so the market is read from what is about to enter it.
    """
    sells = [order for order in queued if _is_checked(order) and not order.buy]
    if not sells or not series.root.protections:
        return
    bid, ask = series.bids.away, series.asks.away
    for order in queued:
        if not order.leaves or order.market or order.stop or order.held or order.aon:
            continue
        if order.buy:
            bid = series.bids.best_of(bid, order.limit)
        else:
            ask = series.asks.best_of(ask, order.limit)
    if protections.is_nearly_worthless(series.root, bid, ask):
        for order in sells:
            limit_to_lowest_tick(unit, order)


def limit_to_lowest_tick(unit: Unit, order: Order) -> None:
    order.market = False
    order.limit = order.price = order.series.root.ticks.ceiling(1)
    unit.writer.restated(order, reasons.NO_BID_LIMIT)


def _is_checked(order: Order) -> bool:
    if not order.market or order.stop or not order.leaves:
        return False
    return is_active(order) and "elected_stop" in order.series.root.corrections
