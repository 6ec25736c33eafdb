"""The electronic FLEX auction (Rules 5.71, 5.72(c))."""

from itertools import groupby

from curbside.matcher.auctions.lifecycle import close_auction, start_auction
from curbside.matcher.auctions.sharing import share_out
from curbside.matcher.book.auction import Auction
from curbside.matcher.book.custom import CustomOrder, limit_of, rank
from curbside.matcher.book.order import trades_in
from curbside.matcher.entry.terms import flex_terms
from curbside.matcher.flex import hours, waiting
from curbside.matcher.flex.entry import admit, instrument_for
from curbside.matcher.flex.fills import trade_flex
from curbside.matcher.flex.strategy import scale_of
from curbside.matcher.risk.trips import enforce_limits
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside_schemas import conditions
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.times import SECOND


def flex_order(unit: Unit, request: FlexOrder) -> None:
    firm = unit.firm(request.firm)
    if firm.holds(request.id):
        unit.writer.rejected(firm.name, request.id, None, reasons.DUPLICATE_ID.about(id=request.id))
        return
    waits = waiting.must_wait(unit, request)
    terms = admit(unit, request, waits)
    if not isinstance(terms, FlexOrder):
        unit.writer.rejected(firm.name, request.id, None, terms)
        return
    order = CustomOrder(
        number=unit.stamp(),
        firm=firm,
        id=terms.id,
        instrument=instrument_for(unit, terms),
        buy=terms.side == "buy",
        qty=terms.qty,
        limit=terms.price,
        capacity=terms.capacity,
        tif="day",
        sessions=terms.sessions,
        terms=flex_terms(terms),
    )
    order.scale = scale_of(request)
    unit.enrol(order)
    if waits:
        waiting.wait(order, terms)
    else:
        start_auction(unit, order, unit.now + terms.auction_seconds * SECOND, terms)


def can_trade(auction: Auction) -> bool:
    order, root = auction.order, auction.order.instrument.root
    if auction.flex is not None and hours.is_switched_off(root, auction.flex):
        return False
    return bool(order.leaves) and hours.is_open(root) and trades_in(order.sessions, root.session)


def conclude(unit: Unit, auction: Auction) -> None:
    tripped = True
    while tripped and can_trade(auction):  # what a risk trip leaves is shared again
        tripped = _allocate(unit, auction)
    close_auction(unit, auction, auction.order.filled)


def _allocate(unit: Unit, auction: Auction) -> bool:
    """Best price first; at a price, Priority Customers by time and then pro-rata.

    True if a risk limit tripped, and stopped it.
    """
    order, terms = auction.order, auction.flex
    assert terms is not None
    ranked = sorted(auction.responses, key=rank)
    responses = [r for r in ranked if r.leaves and not order.beyond(r.limit, order.limit)]
    for price, at_price in groupby(responses, key=limit_of):
        for response, qty in share_out(list(at_price), order.leaves, "pro_rata", True):
            trade_flex(
                unit,
                terms,
                order,
                response,
                price,
                qty,
                single_condition=conditions.SINGLE_LEG_AUCTION,
                leg_condition=conditions.MULTI_LEG_AUCTION,
            )
            if enforce_limits(unit):
                return True
    return False
