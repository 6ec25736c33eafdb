"""Trades a complex order against the simple books: every leg, or none (Rule 5.33(g))."""

from typing import NamedTuple

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.level import Level
from curbside.matcher.book.root import Root
from curbside.matcher.book.side import BookSide
from curbside.matcher.complex.fills import fill_custom
from curbside.matcher.complex.leg_plan import plan_legs
from curbside.matcher.complex.synthetic import leg_side
from curbside.matcher.instructions import mtp, reserve, stops
from curbside.matcher.risk.forecast import Forecast
from curbside.matcher.trading.fills import fill
from curbside.matcher.trading.sweep import Step
from curbside.matcher.unit import Unit
from curbside.rulebook.bands import MAX_PRICE
from curbside.rulebook.rounding import divide_up
from curbside_schemas import conditions


class Offer(NamedTuple):
    """What the simple books have for an order: `units` at `net`; the first fill customers."""

    net: int
    units: int
    customer_units: int


def may_leg(order: CustomOrder) -> bool:
    legs, rules = order.instrument.legs, order.instrument.root.rules
    if order.terms.post_only or len(legs) > rules.max_legging_legs:
        return False
    if any(leg.series.root is not order.instrument.root for leg in legs):
        return False
    if not rules.legging_restrictions or any(leg.ratio < 0 for leg in legs):
        return True
    # All on one side, it would take market makers' quotes in several series at once.
    return len(legs) == 2 and (order.customer or legs[0].series.osi.put != legs[1].series.osi.put)


def best_offer(order: CustomOrder) -> Offer | None:
    net, units, customer_units = _price_of_unit(order, 1, order.limit), order.leaves, 0
    if net is None:
        return None
    for leg in order.instrument.legs:
        best, size = leg_side(leg, not order.buy).levels[-1], abs(leg.ratio)
        units = min(units, max(best.leaves // size, 1))
        customers = _to_fill_customers(best, leg.series.root)
        customer_units = max(customer_units, divide_up(customers, size))
    return Offer(net, units, min(customer_units, units))


def depth(order: CustomOrder, limit: int) -> int | None:
    """How many of its units could leg within `limit`. None if it would meet its own firm."""
    if not may_leg(order):
        return 0
    low, high = 0, order.leaves
    while low < high:  # each unit costs at least as much as the one before
        units = (low + high + 1) // 2
        if _price_of_unit(order, units, limit) is None:
            high = units - 1
        else:
            low = units
    if low and plan_legs(order, low).meets_own:
        return None
    return low


def _price_of_unit(order: CustomOrder, nth: int, limit: int) -> int | None:
    """None if the legs run out, or it is beyond the limit."""
    net = 0
    for leg in order.instrument.legs:
        side, size = leg_side(leg, not order.buy), abs(leg.ratio)
        through, before = _cost_of(side, size * nth), _cost_of(side, size * (nth - 1))
        if through is None or before is None:
            return None
        if leg.ratio > 0:
            net += through - before
        else:
            net -= through - before
    if order.beyond(net, limit) or abs(net) >= MAX_PRICE:
        return None
    return net


def _to_fill_customers(level: Level, root: Root) -> int:
    """The contracts that must trade at a price before its Priority Customers have all theirs."""
    orders = level.orders()
    customers = [order for order in orders if order.customer]
    if not customers:
        return 0
    if all(order.shown == order.leaves for order in customers):
        if root.rules.overlays:
            return sum([order.shown for order in customers])
        if root.price_time:
            return sum([order.shown for order in orders[: orders.index(customers[-1]) + 1]])
    return level.leaves


def _cost_of(side: BookSide, qty: int) -> int | None:
    """Of the first `qty` contracts, which may take more than one price."""
    cost = 0
    for level in reversed(side.levels):
        taken = min(qty, level.leaves)
        cost, qty = cost + taken * level.price, qty - taken
        if not qty:
            return cost
    return None


def leg_in(unit: Unit, order: CustomOrder, net: int, units: int) -> None:
    """Every leg is planned before any trades. Meeting its firm's own order cancels it."""
    plan = plan_legs(order, units)
    if plan.meets_own:
        unit.cancel_custom(order, mtp.reason(order))
        return
    for execution in plan.executions(Forecast()):
        fill_custom(unit, order, net, execution.units)
        for steps in execution.steps:
            _trade_leg(unit, order, steps)


def _trade_leg(unit: Unit, order: CustomOrder, steps: list[Step]) -> None:
    for step in steps:
        maker, series, price = step.maker, step.maker.series, step.maker.price
        fill(maker, step.qty)
        buy, sell = (maker, order) if maker.buy else (order, maker)
        unit.writer.print(
            where=series,
            buy=buy,
            sell=sell,
            price=price,
            qty=step.qty,
            aggressor="sell" if maker.buy else "buy",
            condition=conditions.MULTI_LEG_AGAINST_LEGS,
            kind="complex",
        )
        stops.note_complex_sale(series, price)
        unit.changed_legs[series.symbol] = series
    for step in steps:
        reserve.replenish(unit, step.maker)
