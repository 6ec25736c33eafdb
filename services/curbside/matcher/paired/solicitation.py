"""A SAM goes whole to other interest, or whole to the solicited order (Rules 5.39(e), 5.74(e))."""

from curbside.matcher.book.auction import Auction
from curbside.matcher.paired.allocation import has_customer_priority, size_of
from curbside.matcher.paired.interest import PriceLevel, is_resting, price_of


def winners(auction: Auction, levels: list[PriceLevel]) -> list[PriceLevel] | None:
    """The interest that is to trade ahead of the solicited order. None if nothing may trade."""
    agency, at_stop = auction.order, levels[-1]
    orders = [order for level in levels for order in level.orders]
    if size_of(levels[:-1]) >= agency.leaves:
        return levels
    if any(has_customer_priority(auction, order) for order in orders):
        return levels if size_of(levels) >= agency.leaves else None
    if any(is_resting(order) and price_of(order) != agency.limit for order in orders):
        return None  # the stop is now outside the book's best price
    return [PriceLevel(at_stop.price, at_stop.leg_prices, [])]
