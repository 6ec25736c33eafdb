"""A complex order meets the complex book and the simple books (Rules 5.33(e) to (g)).

A complex order buys or sells a strategy at a net price, and has two places to do it. It can trade
with another complex order, in the strategy's own book or in an auction. The two agree only on the
net price, so `leg_prices.py` must find a price for each leg that fits that leg's market, and if
there is none they cannot trade. Or it can leg: trade each leg in its simple book, all or none
(`legging.py`). Complex orders are never shown in the simple books, so only they can start a trade
between the two.

`match` takes the better of the two, one price at a time, and looks again after each trade because
legging moves the legs' markets. At one net price Priority Customers in the legs come first, then
complex interest, then the rest of the legs.

A resting complex order can become marketable with no change to its own book. So every change to a
leg puts its strategies in `Unit.to_review`, and `review.py` runs `match` for their orders once the
simple books have finished with the record.
"""

from itertools import groupby
from typing import Final, NamedTuple

from curbside.matcher.auctions.sharing import share_out
from curbside.matcher.book.custom import CustomInstrument, CustomOrder, limit_of, rank
from curbside.matcher.book.order import trades_in
from curbside.matcher.complex import legging
from curbside.matcher.complex.fills import trade_complex
from curbside.matcher.complex.leg_prices import leg_prices, net_range
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.instructions import mtp
from curbside.matcher.unit import Unit
from curbside.rulebook.rounding import round_down, round_up

_TICKS_TRIED: Final = 4  # an edge of the legs' markets may be barred, or not reachable in pennies


class _Meeting(NamedTuple):
    net: int
    prices: list[int]
    makers: list[CustomOrder]


def in_session(order: CustomOrder) -> bool:
    return trades_in(order.sessions, order.instrument.root.session) and order.tif != "opg"


def best(strategy: CustomInstrument, buy: bool) -> CustomOrder | None:
    return next(filter(in_session, strategy.side(buy)), None)


def facing_prices(strategy: CustomInstrument, buy: bool) -> list[int]:
    """The best prices on the other side, where there are any: the legs', and the complex book's."""
    resting = best(strategy, not buy)
    prices = [synthetic(strategy, not buy), None if resting is None else resting.limit]
    return [price for price in prices if price is not None]


def match(unit: Unit, order: CustomOrder, responses: list[CustomOrder]) -> bool:
    """Trade all that the order can. True if anything traded or was cancelled."""
    acted, legs = False, legging.may_leg(order)
    while order.leaves:
        # An OPG order has had its turn with other complex orders, at the opening price.
        makers = _makers(order, responses) if order.tif != "opg" else []
        meeting = _best_meeting(order, makers)
        offer = legging.best_offer(order) if legs else None
        if offer is not None and (meeting is None or _legs_first(order, offer, meeting.net)):
            # Complex interest at this price may be waiting for the customers to be filled.
            waits = bool(makers) and not order.beyond(makers[0].limit, offer.net)
            units = offer.units
            if waits and offer.customer_units:
                units = offer.customer_units
            legging.leg_in(unit, order, offer.net, units)
        elif meeting is not None:
            _trade(unit, order, meeting)
        else:
            break
        acted = True
    return acted


def available(order: CustomOrder, responses: list[CustomOrder]) -> int:
    """How many units `match` is sure to find. None are, if MTP might stop it on the way.

    Legging only widens the legs' markets, so complex interest that can trade now still can after.
    """
    makers = _makers(order, responses)
    units = legging.depth(order) if legging.may_leg(order) else 0
    if units is None or any(mtp.conflicts(order, maker) for maker in makers):
        return 0
    return units + sum([maker.leaves for maker in makers if _best_meeting(order, [maker])])


def _legs_first(order: CustomOrder, offer: legging.Offer, net: int) -> bool:
    return order.beyond(net, offer.net) or (net == offer.net and offer.customer_units > 0)


def _makers(order: CustomOrder, responses: list[CustomOrder]) -> list[CustomOrder]:
    """The complex interest within its limit, best first. Of two booked orders the newer takes."""
    makers = [
        each for each in responses if each.leaves and not order.beyond(each.limit, order.limit)
    ]
    for maker in order.instrument.side(not order.buy):
        if order.beyond(maker.limit, order.limit):
            break
        if in_session(maker) and not (order.booked and maker.priority > order.priority):
            makers.append(maker)
    return sorted(makers, key=rank)


def _best_meeting(order: CustomOrder, makers: list[CustomOrder]) -> _Meeting | None:
    """At the resting price or, if the legs' markets have moved past that, as near as they allow."""
    if not makers:
        return None
    low, high = net_range(order.instrument)
    for limit, at_price in groupby(makers, key=limit_of):
        net = max(limit, low) if order.buy else min(limit, high)
        if not low <= net <= high or order.beyond(net, order.limit):
            break
        meeting = _meet(order, list(at_price), net)
        if meeting is not None:
            return meeting
    return None


def _meet(order: CustomOrder, makers: list[CustomOrder], net: int) -> _Meeting | None:
    strategy, ticks = order.instrument, order.instrument.root.rules.complex_tick
    for _ in range(_TICKS_TRIED):
        tick = ticks.at(abs(net))
        net = round_up(net, tick) if order.buy else round_down(net, tick)
        if order.beyond(net, order.limit):
            return None
        prices = leg_prices(strategy, net)
        if prices is not None:
            return _Meeting(net, prices, makers)
        net += tick if order.buy else -tick
    return None


def _trade(unit: Unit, order: CustomOrder, meeting: _Meeting) -> None:
    for maker in meeting.makers:
        if mtp.conflicts(order, maker):
            taker_cut, maker_cut = mtp.cuts(order, order.leaves, maker)
            unit.cancel_custom(maker, mtp.reason(order), maker_cut)
            unit.cancel_custom(order, mtp.reason(order), taker_cut)
            return
    rules = order.instrument.root.rules
    customers_first = bool(rules.overlays)
    for maker, units in share_out(meeting.makers, order.leaves, rules.allocation, customers_first):
        trade_complex(unit, order, maker, meeting.prices, units)
