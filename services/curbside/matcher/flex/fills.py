"""Carries out FLEX trades (Rule 5.72(c)(3))."""

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.instrument import Instrument
from curbside.matcher.complex.fills import fill_custom
from curbside.matcher.flex.close import await_close
from curbside.matcher.flex.strategy import leg_prices, ratios_of
from curbside.matcher.flex.terms import flex_symbol
from curbside.matcher.unit import Unit
from curbside_schemas.inputs import FlexOrder


def trade_flex(
    unit: Unit,
    terms: FlexOrder,
    order: CustomOrder,
    contra: CustomOrder,
    price: int,
    qty: int,
    single_condition: str,
    leg_condition: str,
) -> None:
    """One execution of an auctioned order, whose canonical `terms` these are."""
    if terms.legs is None:
        unit.reduce_custom(order, qty)
        unit.reduce_custom(contra, qty)
        _print(unit, terms, order, contra, price, qty, single_condition)
        return
    prices = leg_prices(terms, price)
    assert prices is not None, "check_flex_price lets no such price in"
    fill_custom(unit, order, price, qty)
    fill_custom(unit, contra, price, qty)
    for series, ratio, leg_price in zip(terms.series(), ratios_of(terms), prices, strict=True):
        _print(unit, series, order, contra, leg_price, qty * abs(ratio), leg_condition)


def _print(
    unit: Unit,
    series: FlexOrder,
    order: CustomOrder,
    contra: CustomOrder,
    price: int,
    qty: int,
    condition: str,
) -> None:
    """`series.side` is the side that the auctioned order takes in this series."""
    where = Instrument(order.root, flex_symbol(series, series.strike), series.expiry)
    buy, sell = (order, contra) if series.side == "buy" else (contra, order)
    unit.writer.print(where, buy, sell, price, qty, series.side, condition, "flex")
    if series.dac_delta is not None or series.strike_percent is not None:
        await_close(unit, series)
