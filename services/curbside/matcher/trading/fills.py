"""Carries out trades."""

from curbside.matcher.book.level import resize
from curbside.matcher.book.order import Order
from curbside.matcher.instructions import mtp, reserve, stops
from curbside.matcher.risk.trips import enforce_limits
from curbside.matcher.trading.sweep import Sweep
from curbside.matcher.unit import Unit
from curbside_schemas.values import Side


def carry_out(unit: Unit, sweep: Sweep, condition: str) -> None:
    """The plan has foreseen any risk trip, so it holds to the end. The taker may not outlive it."""
    taker = sweep.taker
    for step in sweep.steps:
        if step.qty:
            trade(unit, taker, step.maker, step.maker.price, step.qty, taker.side, condition)
        else:
            unit.decrement(step.maker, step.maker_cut, mtp.reason(taker))
            unit.decrement(taker, step.taker_cut, mtp.reason(taker))
    for step in sweep.steps:
        reserve.replenish(unit, step.maker)


def trade(
    unit: Unit,
    one: Order,
    other: Order,
    price: int,
    qty: int,
    aggressor: Side | None,
    condition: str,
) -> None:
    fill(one, qty)
    fill(other, qty)
    buy, sell = (one, other) if one.buy else (other, one)
    unit.writer.trade(buy, sell, price, qty, aggressor, condition)
    stops.note_sale(one.series, price)
    enforce_limits(unit)


def fill(order: Order, qty: int) -> None:
    if qty == order.leaves:
        order.series.retire(order)
    else:
        resize(order, order.leaves - qty, max(order.shown - qty, 0))
