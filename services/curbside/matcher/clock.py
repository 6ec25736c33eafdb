"""Fires a unit's timers. Their effects carry the time that they were due."""

from curbside.matcher import custom_review
from curbside.matcher.auctions.kinds import end_due
from curbside.matcher.book.order import Order
from curbside.matcher.book.series import Series
from curbside.matcher.opening import updates
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.sessions import sync
from curbside.matcher.trading.contingent import end_drill_period
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons


def advance(unit: Unit, to: int) -> None:
    unit.writer.cause = 0
    while unit.next_due <= to:
        unit.writer.now = max(unit.now, unit.next_due)
        _fire(unit, unit.now)
        unit.next_due = next_due(unit)


def next_due(unit: Unit) -> int:
    due = min(unit.gtd_timers.next_due, unit.drill_timers.next_due)
    for auction in unit.auctions.values():
        due = min(due, auction.ends)
    for root in unit.roots.values():
        due = min(due, root.next_due, root.updates.due)
    return due


def _fire(unit: Unit, now: int) -> None:
    """Orders that end now go first, so that none of them trades in an opening at this instant."""
    touched: dict[str, Series] = {}
    for order in unit.gtd_timers.pop_due(now):
        unit.cancel_any(order, reasons.GTD_ENDED)
        if isinstance(order, Order):
            touched[order.symbol] = order.series
    for root in unit.roots.values():
        if root.next_due <= now:
            sync(unit, root)
    for order in unit.drill_timers.pop_due(now):
        if isinstance(order, Order) and order.drill_due == now:
            end_drill_period(unit, order)
            touched[order.series.symbol] = order.series
    for series in touched.values():
        if series.symbol in unit.series:
            reevaluate(unit, series)
    end_due(unit, now)
    custom_review.react(unit)
    for root in unit.roots.values():
        if root.updates.due <= now:
            updates.publish(unit, root)
