"""What must hold of a running auction."""

from curbside.matcher.book.auction import Auction
from curbside.matcher.invariants.common import fail, fail_order, is_live_custom
from curbside.matcher.unit import Unit


def check_auction(unit: Unit, auction: Auction) -> None:
    responses = [response for response in auction.responses if response.leaves]
    for order in [auction.order, *responses]:
        if order.auction is not auction or not is_live_custom(unit, order):
            fail_order(order, f"auction {auction.id} holds it, but it has left")
    if auction not in auction.order.instrument.auctions:
        fail(auction.order.symbol, f"it does not know of its auction {auction.id}")
