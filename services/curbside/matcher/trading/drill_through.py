"""Drill-through protection (Rule 5.34(a)): how far past the market an order may trade at once."""

from curbside.matcher.book.order import Order
from curbside.matcher.instructions import price_adjust
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.prices import format_price


def limit_drill(order: Order, reference: int) -> None:
    """Set the drill-through price one buffer beyond `reference`, if that is short of the limit."""
    root = order.series.root
    order.drill = 0
    if root.protections and reference and order.id is not None:
        buffer = root.rules.drill_through.at(reference)
        if order.buy:
            price = root.ticks.ceiling(reference + buffer)
        else:
            price = root.ticks.floor(reference - buffer)
        if order.beyond(order.limit, price):
            order.drill = price


def stopped_short(order: Order) -> Reason | None:
    """The reason to give if it was the drill-through price that kept an order from trading on."""
    if not order.drill:
        return None
    best = order.series.side(not order.buy).best
    if best and order.beyond(best, order.drill) and not order.beyond(best, order.limit):
        return reason(order)
    return None


def reason(order: Order) -> Reason:
    return reasons.DRILL_THROUGH.about(price=format_price(order.drill))


def cancels_back(order: Order) -> bool:
    """Rule 5.6(c): a Cancel Back order rests at its limit or not at all."""
    return price_adjust.cancels_back(order) and "cancel_back_drill" in order.root.corrections


def start_period(unit: Unit, order: Order) -> None:
    order.drill_due = unit.now + order.series.root.rules.drill_period
    unit.drill_timers.add(order.drill_due, order)
    unit.wake_at(order.drill_due)
