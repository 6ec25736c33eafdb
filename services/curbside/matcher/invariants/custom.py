"""What must hold of a strategy or FLEX series, and of its orders."""

from curbside.matcher.book.custom import CustomInstrument, CustomOrder, rank
from curbside.matcher.book.order_state import state_of
from curbside.matcher.invariants.common import check_interest, fail, fail_order
from curbside.matcher.unit import Unit


def check_custom_instrument(unit: Unit, instrument: CustomInstrument) -> None:
    symbol = instrument.symbol
    if not instrument.orders:
        fail(symbol, "it is kept with no orders")
    for leg in instrument.legs:
        series = leg.series
        if unit.series.get(series.symbol) is not series:
            fail(symbol, f"its leg {series.symbol} is not listed")
        if series.strategies.get(symbol) is not instrument:
            fail(symbol, f"its leg {series.symbol} does not know of it")
        if instrument.open and not series.open:
            fail(symbol, f"it is open while its leg {series.symbol} is not")
    for order in instrument.orders.values():
        _check_custom_order(unit, order)
    booked = sorted([order for order in instrument.orders.values() if order.booked], key=rank)
    for buy in (True, False):
        if instrument.side(buy) != [order for order in booked if order.buy == buy]:
            fail(symbol, "its book is not its booked orders, by price and time")
    for auction in instrument.auctions:
        if unit.auctions.get(auction.id) is not auction:
            fail(symbol, f"it has auction {auction.id}, which is not running")


def _check_custom_order(unit: Unit, order: CustomOrder) -> None:
    check_interest(unit, order)
    if order.firm.custom_orders.get(order.id or "") is not order:
        fail_order(order, "it is missing from its firm's orders")
    if order.booked == (state_of(order) == "auction"):
        fail_order(order, "it must be in the complex book or in an auction, and not both")
    if order.booked and order.floor_left == 0:
        fail_order(order, "its shown size is used up, and was not refilled")
    if order.booked and (order.waiting is None) != bool(order.instrument.legs):
        fail_order(order, "only a FLEX order waits for its auction, and no other FLEX order rests")
    auction = order.auction
    if auction is None:
        return
    if order not in auction.orders or unit.auctions.get(auction.id) is not auction:
        fail_order(order, f"it is no part of a running auction {auction.id}")
