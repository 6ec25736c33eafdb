"""Prints the trades of a simple or complex pair. `auctions/kinds.py` hands in FLEX's way."""

from curbside.matcher.book.auction import Auction, market_of
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.complex.fills import trade_complex
from curbside.matcher.complex.leg_prices import leg_prices
from curbside.matcher.instructions import stops
from curbside.matcher.paired.interest import PriceLevel
from curbside.matcher.risk.trips import enforce_limits
from curbside.matcher.trading.fills import fill
from curbside.matcher.unit import Unit
from curbside_schemas import conditions
from curbside_schemas.values import Side


def trade_listed(
    unit: Unit, auction: Auction, other: Interest, level: PriceLevel, qty: int
) -> None:
    agency = auction.order
    if market_of(agency.instrument) == "simple":
        condition = conditions.SINGLE_LEG_AUCTION
        _trade_simple(unit, agency, other, level.price, qty, agency.side, condition)
    else:
        assert isinstance(other, CustomOrder)
        condition = conditions.MULTI_LEG_AUCTION
        trade_complex(unit, agency, other, level.leg_prices, qty, condition=condition)


def cross_customers(unit: Unit, agency: CustomOrder, contras: list[CustomOrder]) -> None:
    """Rules 5.37(f), 5.38(f). As in any cross there is no aggressor, and it is all or nothing."""
    for contra in contras:
        if market_of(agency.instrument) == "simple":
            condition = conditions.SINGLE_LEG_CROSS
            _trade_simple(unit, agency, contra, agency.limit, contra.leaves, None, condition)
        else:
            prices = leg_prices(agency.instrument, agency.limit)
            assert prices is not None, "check_stop lets no such price in"
            condition = conditions.MULTI_LEG_CROSS
            trade_complex(
                unit, agency, contra, prices, contra.leaves, opening=True, condition=condition
            )
    enforce_limits(unit)


def _trade_simple(
    unit: Unit,
    agency: CustomOrder,
    other: Interest,
    price: int,
    qty: int,
    aggressor: Side | None,
    condition: str,
) -> None:
    series = agency.instrument.legs[0].series
    unit.reduce_custom(agency, qty)
    if isinstance(other, Order):
        fill(other, qty)
    elif isinstance(other, CustomOrder):
        unit.reduce_custom(other, qty)
    if agency.buy:
        unit.writer.print(series, agency, other, price, qty, aggressor, condition, "simple")
    else:
        unit.writer.print(series, other, agency, price, qty, aggressor, condition, "simple")
    stops.note_sale(series, price)
    unit.changed_legs[series.symbol] = series
