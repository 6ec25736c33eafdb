"""A SAM goes whole to other interest, or whole to the solicited order (Rules 5.39(e), 5.74(e))."""

from curbside.matcher.auctions.steps import leg_sizes
from curbside.matcher.book.auction import Auction, Pair
from curbside.matcher.book.instrument import Instrument
from curbside.matcher.flex import strategy as flex_strategy
from curbside.matcher.paired.allocation import has_customer_priority, plan, size_of
from curbside.matcher.paired.interest import PriceLevel, is_resting, price_of
from curbside.matcher.risk.forecast import Forecast


def winners(auction: Auction, pair: Pair, levels: list[PriceLevel]) -> list[PriceLevel] | None:
    """The interest that is to trade ahead of the solicited order. None if nothing may trade."""
    agency, at_stop = auction.order, levels[-1]
    orders = [order for level in levels for order in level.orders]
    if _can_fill(auction, pair, levels[:-1]):
        return levels
    if any(has_customer_priority(auction, order) for order in orders):
        fills = agency.root.rules.sam_fills_at_stop and _can_fill(auction, pair, levels)
        return levels if fills else None
    if any(is_resting(order) and price_of(order) != agency.limit for order in orders):
        return None  # the stop is now outside the book's best price
    return [PriceLevel(at_stop.price, at_stop.leg_prices, [])]


def _can_fill(auction: Auction, pair: Pair, levels: list[PriceLevel]) -> bool:
    """What a risk trip would cancel on the way must be made up by firms that have no limits."""
    agency = auction.order
    if size_of(levels) < agency.leaves:
        return False
    orders = [order for level in levels for order in level.orders]
    sure = sum([order.leaves for order in orders if order.firm.monitor is None])
    forecast = Forecast()
    for order, level, qty in plan(auction, pair, levels, entitled=False):
        if order is None or forecast.has_tripped(order.firm):
            continue
        if order.firm.monitor is not None:
            sure += qty
        for where, price, ratio in _prints(auction, level):
            forecast.trade(agency, order, where, price, qty * ratio)
    return sure >= agency.leaves


def _prints(auction: Auction, level: PriceLevel) -> list[tuple[Instrument, int, int]]:
    """The series, price and ratio of each trade that an execution at this level prints."""
    instrument, flex = auction.order.instrument, auction.flex
    prices = level.leg_prices or [level.price]
    places: list[Instrument] = [leg.series for leg in instrument.legs]
    if flex is not None:
        if flex.legs is not None:
            prices = flex_strategy.leg_prices(flex, level.price) or []
        places = [instrument for _ in prices]
    return list(zip(places, prices, leg_sizes(instrument, flex), strict=True))
