"""Starts and closes an auction, and takes responses to it (Rules 5.33(d), 5.72(c))."""

from typing import Final

from curbside.matcher.book.auction import Auction
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.entry import checks
from curbside.matcher.entry.permissions import check_firm, check_open_orders
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas import events
from curbside_schemas.inputs import AuctionResponse, FlexOrder
from curbside_schemas.values import AuctionKind, Designation, Session

# A response names no sessions, so it is given the fewest that include the present one.
_NARROWEST_DESIGNATION: Final[dict[Session, Designation]] = {
    "gth": "all",
    "rth": "rth",
    "curb": "rth_curb",
}


def start_auction(unit: Unit, order: CustomOrder, ends: int, flex: FlexOrder | None) -> Auction:
    unit.auction_id += 1
    auction = order.auction = Auction(unit.auction_id, order, ends, flex)
    unit.auctions[auction.id] = auction
    order.instrument.auctions.append(auction)
    unit.wake_at(ends)
    unit.writer.emit(
        events.AuctionStarted,
        auction_id=auction.id,
        kind=_kind(auction),
        order_id=order.number,
        symbol=order.symbol,
        side=order.side,
        qty=order.leaves,
        price=None if order.market else order.limit,
        ends_at=ends,
    )
    return auction


def close_auction(unit: Unit, auction: Auction, traded: int) -> None:
    order = auction.order
    del unit.auctions[auction.id]
    order.instrument.auctions.remove(auction)
    order.auction = None
    for response in auction.responses:
        if response.leaves:
            unit.cancel_custom(response, _over(auction))
    unit.writer.emit(
        events.AuctionEnded,
        auction_id=auction.id,
        kind=_kind(auction),
        order_id=order.number,
        symbol=order.symbol,
        qty=traded,
    )
    if order.leaves and auction.flex is not None:  # FLEX has no book to rest in
        unit.cancel_custom(order, _over(auction))
    unit.to_review[order.symbol] = order.instrument


def _kind(auction: Auction) -> AuctionKind:
    return "coa" if auction.flex is None else "flex"


def _over(auction: Auction) -> Reason:
    return reasons.AUCTION_OVER if auction.flex is None else reasons.AUCTION_OVER.under("5.72(c)")


def respond(unit: Unit, request: AuctionResponse) -> None:
    firm, auction = unit.firm(request.firm), unit.auctions.get(request.auction_id)
    if firm.holds(request.id):
        unit.writer.rejected(firm.name, request.id, None, reasons.DUPLICATE_ID.about(id=request.id))
        return
    if auction is None:
        why = reasons.UNKNOWN_AUCTION.about(id=request.auction_id)
        unit.writer.rejected(firm.name, request.id, None, why)
        return
    instrument, root = auction.order.instrument, auction.order.instrument.root
    sessions = _NARROWEST_DESIGNATION[root.session]
    if auction.flex is None:
        bad_price = checks.check_net_price(root.rules.complex_tick, request.price)
    else:
        bad_price = checks.check_price(checks.PENNIES, request.price)
    refusal = (
        checks.check_size(request.qty)
        or bad_price
        or check_firm(unit, firm, root, sessions, request.capacity)
        or check_open_orders(firm)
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
