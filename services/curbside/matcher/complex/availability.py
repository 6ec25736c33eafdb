"""How much a complex order is sure to trade, for AON, FOK and Minimum Quantity (Rule 5.33(b)).

Nothing is changed here. The count follows the order in which `matching.match` trades, and rests
on one fact: legging only widens the legs' markets, so complex interest that can trade now still
can after it.
"""

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.complex import legging
from curbside.matcher.complex.meeting import best_meeting, makers_for
from curbside.matcher.instructions import mtp


def available(order: CustomOrder, responses: list[CustomOrder]) -> int:
    """How many units `match` is sure to find. None are, if MTP might stop it on the way."""
    makers = _makers(order, responses)
    legged = legging.depth(order, order.limit)
    if legged is None or any(mtp.conflicts(order, maker) for maker in makers):
        return 0
    return legged + _from_makers(order, makers)


def can_fill_whole(order: CustomOrder, responses: list[CustomOrder]) -> bool:
    """For an AON order. Its own firm's order is no obstacle if better ones would fill it first."""
    if order.tif == "opg":  # it can only leg
        return legging.depth(order, order.limit) == order.leaves
    makers = _makers(order, responses)
    own = [maker for maker in makers if mtp.conflicts(order, maker)]
    if not own:
        return available(order, responses) >= order.leaves
    better = [maker for maker in makers if order.beyond(own[0].limit, maker.limit)]
    legs_are_clear = legging.depth(order, order.limit) is not None
    return legs_are_clear and _from_makers(order, better) >= order.leaves


def meets_own(order: CustomOrder, responses: list[CustomOrder]) -> bool:
    """Whether an order of its own firm, marked for MTP, is among those that it would trade with."""
    if legging.depth(order, order.limit) is None:
        return True
    return any(mtp.conflicts(order, maker) for maker in _makers(order, responses))


def _makers(order: CustomOrder, responses: list[CustomOrder]) -> list[CustomOrder]:
    return makers_for(order, responses, order.leaves)


def _from_makers(order: CustomOrder, makers: list[CustomOrder]) -> int:
    """An AON maker counts only if it still fits after everything that ranks ahead of it."""
    units, passed_over = 0, False
    for maker in makers:
        meeting = best_meeting(order, [maker])
        if meeting is None:
            passed_over = True
        elif not maker.aon:
            units += maker.leaves
        else:
            legged = legging.depth(order, meeting.net) or 0
            # Once the legs have traded, a maker that was passed over might get in first.
            is_sure = not (legged and passed_over)
            if is_sure and units + legged + maker.leaves <= order.leaves:
                units += maker.leaves
    return units
