"""The synthetic best bid and offer: a strategy's price as made of its legs' (Rule 5.33(a))."""

from curbside.matcher.book.custom import CustomInstrument, StrategyLeg
from curbside.matcher.book.side import BookSide
from curbside.rulebook.bands import MAX_PRICE


def leg_side(leg: StrategyLeg, bid: bool) -> BookSide:
    """The side of a leg's book that makes up the synthetic bid, or the synthetic offer."""
    return leg.series.side(bid == (leg.ratio > 0))


def synthetic(strategy: CustomInstrument, bid: bool, national: bool = False) -> int | None:
    """A missing bid counts as one tick. With an offer missing there is no such price."""
    net = 0
    for leg in strategy.legs:
        side = leg_side(leg, bid)
        price = side.national_best if national else side.best
        if not price and not (side.buy and leg.series.asks.national_best):
            return None
        net += leg.ratio * (price or leg.series.root.ticks.ceiling(1))
    return net if abs(net) < MAX_PRICE else None


def customer_at_best(side: BookSide) -> bool:
    return side.top is not None and any(order.customer for order in side.top.orders())


def has_customer(strategy: CustomInstrument, bid: bool) -> bool:
    return any(customer_at_best(leg_side(leg, bid)) for leg in strategy.legs)
