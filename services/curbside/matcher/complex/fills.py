"""Carries out trades between complex orders."""

from curbside.matcher.book.package import PackageOrder
from curbside.matcher.instructions import stops
from curbside.matcher.unit import Unit
from curbside_schemas import events
from curbside_schemas.values import Side


def fill_package(unit: Unit, order: PackageOrder, net: int, units: int) -> None:
    unit.reduce_package(order, units)
    unit.report.emit(
        events.ComplexFill,
        order.firm.name, order.id, order.number, order.symbol, order.side, net, units, order.leaves,
    )  # fmt: skip


def trade_complex(
    unit: Unit,
    taker: PackageOrder,
    maker: PackageOrder,
    prices: list[int],
    units: int,
    opening: bool = False,
) -> None:
    legs = taker.package.legs
    net = sum([leg.ratio * price for leg, price in zip(legs, prices, strict=True)])
    fill_package(unit, taker, net, units)
    fill_package(unit, maker, net, units)
    for leg, price in zip(legs, prices, strict=True):
        buys = taker.buy == (leg.ratio > 0)
        buy, sell = (taker, maker) if buys else (maker, taker)
        aggressor: Side | None = None if opening else "buy" if buys else "sell"
        qty = units * abs(leg.ratio)
        unit.report.print(leg.series, buy, sell, price, qty, aggressor, "f", "complex")
        stops.note_complex_sale(leg.series, price)
        if leg.series.stops:
            unit.unsettled[leg.series.symbol] = leg.series
