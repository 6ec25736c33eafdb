"""Carries out trades between complex orders."""

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.complex import reserve
from curbside.matcher.instructions import stops
from curbside.matcher.unit import Unit
from curbside_schemas import conditions, events
from curbside_schemas.values import Side


def fill_custom(unit: Unit, order: CustomOrder, net: int, units: int) -> None:
    unit.reduce_custom(order, units)
    reserve.use_shown(order, units)
    unit.writer.emit(
        events.ComplexFill,
        firm=order.firm.name,
        id=order.id,
        order_id=order.number,
        symbol=order.symbol,
        side=order.side,
        price=net,
        qty=units,
        leaves=order.leaves,
    )


def trade_complex(
    unit: Unit,
    taker: CustomOrder,
    maker: CustomOrder,
    prices: list[int],
    units: int,
    opening: bool = False,
    condition: str = conditions.MULTI_LEG,
) -> None:
    legs = taker.instrument.legs
    net = sum([leg.ratio * price for leg, price in zip(legs, prices, strict=True)])
    fill_custom(unit, taker, net, units)
    fill_custom(unit, maker, net, units)
    for leg, price in zip(legs, prices, strict=True):
        buys = taker.buy == (leg.ratio > 0)
        buy, sell = (taker, maker) if buys else (maker, taker)
        aggressor: Side | None = None
        if not opening:
            aggressor = "buy" if buys else "sell"
        qty = units * abs(leg.ratio)
        unit.writer.print(leg.series, buy, sell, price, qty, aggressor, condition, "complex")
        stops.note_complex_sale(leg.series, price)
        if leg.series.stops:
            unit.changed_legs[leg.series.symbol] = leg.series
