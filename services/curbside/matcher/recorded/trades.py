"""A recorded trade. It does not say who was the aggressor, so it may fill either side."""

from curbside.matcher.book.order import Order
from curbside.matcher.book.series import Series
from curbside.matcher.book.side import BookSide
from curbside.matcher.instructions import reserve, stops
from curbside.matcher.listing import find_series
from curbside.matcher.market_data import firm_price, why_not_found
from curbside.matcher.recorded import sides
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.risk.trips import enforce_limits
from curbside.matcher.trading.fills import fill
from curbside.matcher.trading.sweep import Sweep
from curbside.matcher.unit import Unit
from curbside_schemas import conditions
from curbside_schemas.inputs import MarketTrade
from curbside_schemas.values import TradeKind


def market_trade(unit: Unit, sale: MarketTrade) -> str | None:
    series = find_series(unit, sale.symbol)
    if not isinstance(series, Series):
        return why_not_found(series)
    if not firm_price(sale.price, sale.qty):
        return "it is a trade with no price or no size"
    if sale.cancelled:
        return "it is a cancelled trade"
    if not series.open:
        state = series.root.state
        return "its series has not opened" if state == "open" else f"its root is {state}"
    condition = conditions.AUTOMATIC
    if sale.late:  # it is no last sale, so it elects nothing
        condition = conditions.LATE_OUT_OF_SEQUENCE
    elif sale.complex:
        condition = conditions.MULTI_LEG
        stops.note_complex_sale(series, sale.price)
    else:
        left = _fill_members(unit, series, series.bids, sale.price, sale.qty)
        _fill_members(unit, series, series.asks, sale.price, left)
        stops.note_sale(series, sale.price)
    kind: TradeKind = "complex" if sale.complex else "simple"
    unit.writer.market_trade(series, sale.price, sale.qty, condition, kind)
    unit.recorded_in = series
    reevaluate(unit, series)
    return None


def _fill_members(unit: Unit, series: Series, side: BookSide, price: int, qty: int) -> int:
    """Returns how much of the trade is left."""
    reaches_best = side.best != 0 and not side.better(price, side.best)
    if not qty or not (side.aons or reaches_best):
        return qty
    taker = sides.market_order(unit, series, not side.buy, qty, price)
    # A trade through an order's price shows that all at that price had gone, whatever was ahead.
    through = Sweep(taker, qty, spares_market_makers=False, spares_recorded=True)
    just_better = price + 1 if side.buy else price - 1
    through.plan(just_better)
    _carry_out(unit, through)
    if taker.leaves and _has_member_at(side, price):
        shared = Sweep(taker, taker.leaves, spares_market_makers=False)
        shared.plan(price)
        _carry_out(unit, shared)
    return taker.leaves


def _has_member_at(side: BookSide, price: int) -> bool:
    level = side.level_at(price)
    if level is not None and not (level.first is level.last is side.recorded):
        return True
    return any(order.price == price for order in side.aons.values())


def _carry_out(unit: Unit, sweep: Sweep) -> None:
    taker = sweep.taker
    for step in sweep.steps:
        taker.leaves -= step.qty
        if step.maker.firm.is_market:
            sides.use_up(step.maker, step.qty)
        else:
            _trade(unit, taker, step.maker, step.qty)
    for step in sweep.steps:
        reserve.replenish(unit, step.maker)


def _trade(unit: Unit, taker: Order, member: Order, qty: int) -> None:
    price = member.price
    fill(member, qty)
    buy, sell = (member, taker) if member.buy else (taker, member)
    unit.writer.trade(buy, sell, price, qty, taker.side, conditions.AUTOMATIC)
    stops.note_sale(member.series, price)
    enforce_limits(unit)
