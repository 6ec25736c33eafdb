"""What ends a paired auction before its time (Rules 5.37(d), 5.38(d), 5.39(d), 5.73(d)).

It ends with trades if an order is about to put its stop out of reach. It ends without if its root
halts, or if one of the pair is cancelled. An order on the other side ends nothing: it trades with
the book as usual, and what rests of it takes part. `hours.py` allows for the close.

Without `paired_ends_for_orders` it runs on, and is called off if the stop is then out of reach.
"""

from curbside.matcher.book.auction import Auction, market_of
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.order import Order
from curbside.matcher.complex.leg_prices import leg_prices
from curbside.matcher.paired.conclusion import conclude, why_called_off
from curbside.matcher.paired.fills import trade_listed
from curbside.matcher.paired.interest import is_overtaken, passes_stop
from curbside.matcher.unit import Unit


def make_way(unit: Unit, order: Order) -> None:
    """For a simple order that is about to rest. The trades may trip its firm, and so cancel it."""
    for auction in list(order.series.auctions):
        agency = auction.order
        if order.leaves and agency.root.rules.paired_ends_for_orders and _displaces(order, agency):
            conclude(unit, auction, trade_listed)


def _displaces(order: Order, agency: CustomOrder) -> bool:
    if market_of(agency.instrument) == "simple":
        return order.buy == agency.buy and passes_stop(order, agency)
    side = order.series.side(order.buy)
    if side.best and side.better(side.best, order.price):
        return False
    # Whether the legs could still be priced at the stop is best found by trying.
    side.add(order)
    prices = leg_prices(agency.instrument, agency.limit)
    assert order.level is not None
    side.remove(order, order.level)
    return prices is None


def ends_early(auction: Auction) -> bool:
    """A complex order can be left until it has rested, since its book is not yet published."""
    agency, pair = auction.order, auction.pair
    assert pair is not None
    if why_called_off(auction, pair) is not None:
        return True
    is_complex = market_of(agency.instrument) == "complex"
    return is_complex and agency.root.rules.paired_ends_for_orders and is_overtaken(agency)
