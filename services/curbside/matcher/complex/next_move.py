"""Where a complex order trades next: in the complex book, or with the legs (Rule 5.33(e))."""

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.complex import legging
from curbside.matcher.complex.legging import Offer
from curbside.matcher.complex.meeting import Meeting, best_meeting, makers_for


def next_move(
    order: CustomOrder, responses: list[CustomOrder], wanted: int
) -> Offer | Meeting | None:
    """The units to leg and their price, or the complex interest to meet, or nothing."""
    makers: list[CustomOrder] = []
    if order.tif != "opg":  # which has had its turn with other complex orders, at the opening price
        makers = [maker for maker in makers_for(order, responses, wanted) if maker.leaves]
    meeting = best_meeting(order, makers)
    offer = legging.best_offer(order) if legging.may_leg(order) else None
    if meeting is not None and (offer is None or not _legs_first(order, offer, meeting)):
        return _one_at_a_time(meeting)
    if offer is None:
        return None
    # Complex interest at this price may be waiting for the customers to be filled.
    waits = bool(makers) and not order.beyond(makers[0].limit, offer.net)
    units = offer.units
    if waits and offer.customer_units:
        units = offer.customer_units
    return Offer(offer.net, min(units, wanted), offer.customer_units)


def _legs_first(order: CustomOrder, offer: Offer, meeting: Meeting) -> bool:
    if meeting.net == offer.net:
        return offer.customer_units > 0 or meeting.makers[0].aon
    return order.beyond(meeting.net, offer.net)


def _one_at_a_time(meeting: Meeting) -> Meeting:
    """AON orders trade singly, since each changes which of the others still fit."""
    if meeting.makers[0].aon:
        return Meeting(meeting.net, meeting.prices, meeting.makers[:1])
    return meeting
