"""Responses to an auction (Rules 5.33(d)(4), 5.37(c)(5), 5.72(c)(2)). Any can be cancelled."""

from typing import Final

from curbside.matcher.auctions.lifecycle import rule_of
from curbside.matcher.auctions.steps import check_step, leg_sizes
from curbside.matcher.book.auction import Auction
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.entry import checks
from curbside.matcher.entry.permissions import check_firm, check_open_orders
from curbside.matcher.risk.order_limits import check_order_limits
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import AuctionResponse, Replace
from curbside_schemas.values import Capacity, Designation, Session

_NARROWEST_DESIGNATION: Final[dict[Session, Designation]] = {
    "gth": "all",
    "rth": "rth",
    "curb": "rth_curb",
}


def respond(unit: Unit, request: AuctionResponse) -> None:
    firm, auction = unit.firm(request.firm), unit.auctions.get(request.auction_id)
    if firm.holds(request.id):
        unit.writer.rejected(firm.name, request.id, None, reasons.DUPLICATE_ID.about(id=request.id))
        return
    if auction is None:
        why = reasons.UNKNOWN_AUCTION.about(id=request.auction_id)
        unit.writer.rejected(firm.name, request.id, None, why)
        return
    instrument = auction.order.instrument
    sessions = _sessions_for(unit, auction, firm, request.capacity)
    refusal = (
        checks.check_size(request.qty)
        or check_step(instrument, auction.flex, request.price)
        or check_firm(unit, firm, instrument.root, sessions, request.capacity)
        or check_open_orders(firm)
        or _check_responder(auction, firm)
        or _check_limits(unit, auction, firm, request.qty, request.price)
    )
    if refusal is not None:
        unit.writer.rejected(firm.name, request.id, instrument.symbol, refusal)
        return
    response = CustomOrder(
        number=unit.stamp(),
        firm=firm,
        id=request.id,
        instrument=instrument,
        buy=not auction.order.buy,
        qty=request.qty,
        limit=request.price,
        capacity=request.capacity,
        tif="day",
        sessions=sessions,
        terms=PLAIN,
    )
    response.auction = auction
    auction.responses.append(response)
    unit.enrol(response)


def _sessions_for(unit: Unit, auction: Auction, firm: Firm, capacity: Capacity) -> Designation:
    """A response names no sessions, so it is given the fewest that its auction runs in.

    One that its firm may not send for Curb is good until RTH closes.
    """
    order, root = auction.order, auction.order.root
    kept = auction.pair is not None or "responses_into_curb" in unit.rules.corrections
    outlasts_rth = root.session == "rth" and auction.ends >= root.hours.rth_closes
    into_curb = kept and outlasts_rth and order.sessions != "rth"
    if into_curb and check_firm(unit, firm, root, "rth_curb", capacity) is None:
        return "rth_curb"
    return _NARROWEST_DESIGNATION[root.session]


def _check_responder(auction: Auction, firm: Firm) -> Reason | None:
    order = auction.order
    if auction.pair is not None and firm is order.firm and not order.root.rules.initiator_responds:
        return reasons.OWN_AUCTION.under(rule_of(auction))
    return None


def _check_limits(unit: Unit, auction: Auction, firm: Firm, qty: int, price: int) -> Reason | None:
    instrument = auction.order.instrument
    ratio = max(leg_sizes(instrument, auction.flex))
    return check_order_limits(unit, firm, instrument.root, instrument.symbol, qty, price, ratio)


def in_paired_auction(order: CustomOrder | None) -> bool:
    return order is not None and order.auction is not None and order.auction.pair is not None


def replace_in_auction(unit: Unit, order: CustomOrder, request: Replace) -> None:
    """In a paired auction a response can be changed, and the pair cannot."""
    qty = order.qty if request.qty is None else request.qty
    limit = order.limit if request.price is None else request.price
    why = _check_replace(unit, order, request, qty, limit)
    if why is not None:
        unit.writer.rejected(request.firm, request.id, order.symbol, why)
        return
    if not qty:
        unit.cancel_custom(order, reasons.REPLACED_AWAY)
        return
    keeps = limit == order.limit and qty < order.qty
    if not keeps:
        order.priority = unit.stamp()
    order.limit = limit
    order.qty = order.leaves = qty  # nothing trades until the auction ends
    id = order.id = request.new_id or request.id
    order.firm.custom_orders[id] = order.firm.custom_orders.pop(request.id)
    unit.writer.replaced(order, id, request.id, limit, keeps)


def _check_replace(
    unit: Unit, order: CustomOrder, request: Replace, qty: int, limit: int
) -> Reason | None:
    auction = order.auction
    assert auction is not None
    if order in auction.principals:
        return reasons.PAIR_IS_FIRM
    if request.stop_price is not None or request.max_floor is not None:
        return reasons.NOT_REPLACEABLE.about(field="stop price or max_floor")
    if not qty:
        return None
    return (
        checks.check_size(qty)
        or check_step(order.instrument, auction.flex, limit)
        or check_firm(unit, order.firm, order.root, order.sessions, order.capacity)
        or _check_limits(unit, auction, order.firm, qty, limit)
    )
