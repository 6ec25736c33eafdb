"""Orders that wait on the market: price-adjusted, AON, stop and drill-through orders."""

from curbside.matcher.book.order import Order, oldest_first
from curbside.matcher.book.series import Series
from curbside.matcher.instructions import price_adjust, stops
from curbside.matcher.trading import drill_through
from curbside.matcher.trading.execution import execute, plan
from curbside.matcher.trading.fills import carry_out
from curbside.matcher.trading.market_orders import work_after_waiting
from curbside.matcher.trading.sweep import rank_aons
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas import conditions
from curbside_schemas.prices import format_price


def run_contingent(unit: Unit, series: Series) -> None:
    """Let each waiting order react to the last change, and to the changes that it makes."""
    while series.adjusted or series.stops or series.bids.aons or series.asks.aons:
        if not (_move_back(unit, series) or _fill_aon(unit, series) or _elect(unit, series)):
            break
    series.highest_sale = series.lowest_sale = 0


def give_way(unit: Unit, series: Series) -> None:
    """Rule 5.66: an order that an away quote has crossed would trade through it, so enters anew."""
    bids, asks = series.bids, series.asks
    crossed = price_adjust.crossed_by(bids, asks.away) + price_adjust.crossed_by(asks, bids.away)
    for order in crossed:  # all first, so that none of them meets another at its old price
        series.take_off_book(order)
    for order in oldest_first(crossed):
        if not order.leaves:  # an earlier one's trade has tripped its firm's risk limit
            continue
        series.note_nbbo(unit.now)
        order.priority = unit.stamp()
        execute(unit, order)


def _move_back(unit: Unit, series: Series) -> bool:
    """Rule 5.32(b): an adjusted order follows a retreating quote, with a new timestamp."""
    moved = False
    for order in oldest_first(list(series.adjusted.values())):
        if order.leaves and price_adjust.can_move_back(order):
            _move(unit, order, reasons.PRICE_ADJUSTED)
            moved = True
    return moved


def _fill_aon(unit: Unit, series: Series) -> bool:
    """An AON order trades as soon as the orders opposite add up to it."""
    for side in (series.bids, series.asks):
        for order in rank_aons(list(side.aons.values())):
            sweep = plan(order)
            if sweep is not None and sweep.filled == order.leaves:
                series.note_nbbo(unit.now)
                carry_out(unit, sweep, conditions.AUTOMATIC)
                return True
    return False


def _elect(unit: Unit, series: Series) -> bool:
    elected = stops.elected(unit, series)
    for order in elected:
        if not order.leaves:  # an earlier one's trade has tripped its firm's risk limit
            continue
        series.note_nbbo(unit.now)  # what elected it has moved the market
        series.elect(order, unit.stamp())
        unit.writer.restated(order, reasons.ELECTED)
        work_after_waiting(unit, order)
    return bool(elected)


def end_drill_period(unit: Unit, order: Order) -> None:
    """Rule 5.34(a): the order goes one buffer further or, under the older rule, is cancelled."""
    if order.series.root.rules.drill_steps:
        drill_through.limit_drill(order, order.drill)
        _move(unit, order, reasons.DRILL_PRICE)
    else:
        unit.cancel(order, reasons.DRILL_THROUGH.about(price=format_price(order.drill)))


def _move(unit: Unit, order: Order, why: Reason) -> None:
    order.series.note_nbbo(unit.now)
    order.series.take_off_book(order)
    order.priority = unit.stamp()
    execute(unit, order)
    if order.leaves and order.price == order.limit:  # `execute` reports any other price
        unit.writer.restated(order, Reason(why.code, why.rule, "Now ranked at its limit."))
