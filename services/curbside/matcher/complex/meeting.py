"""Finds the complex interest that an order can trade with, and the price (Rule 5.33(f))."""

from itertools import groupby
from typing import Final, NamedTuple

from curbside.matcher.book.custom import CustomOrder, rank
from curbside.matcher.complex.eligibility import in_session
from curbside.matcher.complex.leg_prices import leg_prices, net_range
from curbside.rulebook.rounding import round_down, round_up

_TICKS_TRIED: Final = 4  # an edge of the legs' markets may be barred, or not reachable in pennies


class Meeting(NamedTuple):
    """Makers of one limit, all of them AON or none, and the prices at which they can trade."""

    net: int
    prices: list[int]
    makers: list[CustomOrder]


def makers_for(order: CustomOrder, responses: list[CustomOrder], wanted: int) -> list[CustomOrder]:
    """The complex interest within its limit, best first, less AON orders that are too large."""
    makers = [
        each for each in responses if each.leaves and not order.beyond(each.limit, order.limit)
    ]
    for maker in order.instrument.side(not order.buy):
        if order.beyond(maker.limit, order.limit):
            break
        too_large = maker.aon and maker.leaves > wanted
        if in_session(maker) and _may_take(order, maker) and not too_large:
            makers.append(maker)
    return sorted(makers, key=rank)


def _may_take(order: CustomOrder, maker: CustomOrder) -> bool:
    """Of two booked orders the newer takes. But an AON order may need several newer ones."""
    return not order.booked or order.aon or maker.priority < order.priority


def best_meeting(order: CustomOrder, makers: list[CustomOrder]) -> Meeting | None:
    """At the resting price or, if the legs' markets have moved past that, as near as they allow."""
    if not makers:
        return None
    low, high = net_range(order.instrument)
    for (limit, _), tier in groupby(makers, key=_tier):
        net = max(limit, low) if order.buy else min(limit, high)
        if not low <= net <= high or order.beyond(net, order.limit):
            break
        meeting = _meet(order, list(tier), net)
        if meeting is not None:
            return meeting
    return None


def _tier(maker: CustomOrder) -> tuple[int, bool]:
    return maker.limit, maker.aon


def _meet(order: CustomOrder, makers: list[CustomOrder], net: int) -> Meeting | None:
    strategy, ticks = order.instrument, order.instrument.root.rules.complex_tick
    for _ in range(_TICKS_TRIED):
        tick = ticks.at(abs(net))
        net = round_up(net, tick) if order.buy else round_down(net, tick)
        if order.beyond(net, order.limit):
            return None
        prices = leg_prices(strategy, net)
        if prices is not None:
            return Meeting(net, prices, makers)
        net += tick if order.buy else -tick
    return None
