"""A complex order meets the complex book and the simple books (Rules 5.33(e) to (g)).

A complex order buys or sells a strategy at a net price, and has two places to do it. It can trade
with another complex order, in the strategy's own book or in an auction. The two agree only on the
net price, so `leg_prices.py` must find a price for each leg that fits that leg's market, and if
there is none they cannot trade. Or it can leg: trade each leg in its simple book, all or none
(`legging.py`). Complex orders are never shown in the simple books, so only they can start a trade
between the two.

`match` takes the better of the two, one price at a time, and looks again after each trade because
legging moves the legs' markets. At one net price Priority Customers in the legs come first, then
complex interest (shown size before hidden), then the rest of the legs, and last of all AON orders.

A resting complex order can become marketable with no change to its own book. So every change to a
leg puts its strategies in `Unit.to_review`, and `review.py` runs `match` for their orders once the
simple books have finished with the record.
"""

from curbside.matcher.book.custom import CustomInstrument, CustomOrder
from curbside.matcher.complex import legging
from curbside.matcher.complex.allocation import share_complex
from curbside.matcher.complex.availability import can_fill_whole
from curbside.matcher.complex.eligibility import in_session
from curbside.matcher.complex.fills import trade_complex
from curbside.matcher.complex.meeting import Meeting
from curbside.matcher.complex.next_move import next_move
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.instructions import mtp
from curbside.matcher.risk.rehearsal import survives_trips
from curbside.matcher.risk.trips import enforce_limits
from curbside.matcher.unit import Unit


def best(strategy: CustomInstrument, buy: bool, with_aon: bool = False) -> CustomOrder | None:
    for order in strategy.side(buy):
        if (with_aon or not order.aon) and in_session(order):
            return order
    return None


def facing_prices(strategy: CustomInstrument, buy: bool, with_aon: bool = False) -> list[int]:
    """The best prices on the other side, where there are any: the legs', and the complex book's."""
    resting = best(strategy, not buy, with_aon)
    prices = [synthetic(strategy, not buy), None if resting is None else resting.limit]
    return [price for price in prices if price is not None]


def match(unit: Unit, order: CustomOrder, responses: list[CustomOrder], keep: int = 0) -> bool:
    """Trade all that the order can, down to `keep`. True if anything traded or was cancelled."""
    if order.aon and not _fills_whole(unit, order, responses):
        return False
    acted = False
    while order.leaves > keep:
        wanted = order.leaves - keep
        move = next_move(order, responses, wanted)
        if move is None:
            break
        if isinstance(move, legging.Offer):
            legging.leg_in(unit, order, move.net, move.units)
            enforce_limits(unit)
        else:
            _trade(unit, order, move, wanted)
        acted = True
    return acted


def _fills_whole(unit: Unit, order: CustomOrder, responses: list[CustomOrder]) -> bool:
    return can_fill_whole(order, responses) and survives_trips(unit, order, responses, order.leaves)


def _trade(unit: Unit, order: CustomOrder, meeting: Meeting, wanted: int) -> None:
    makers = meeting.makers
    for maker in makers:
        if mtp.conflicts(order, maker):
            taker_cut, maker_cut = mtp.cuts(order, order.leaves, maker)
            unit.cancel_custom(maker, mtp.reason(order), maker_cut)
            unit.cancel_custom(order, mtp.reason(order), taker_cut)
            return
    rules = order.instrument.root.rules
    for maker, units in share_complex(makers, wanted, rules.allocation, bool(rules.overlays)):
        trade_complex(unit, order, maker, meeting.prices, units)
        if enforce_limits(unit):
            return  # `match` looks again at whatever is left
