"""What must hold of a running auction."""

from curbside.matcher.book.auction import Auction, Pair
from curbside.matcher.invariants.common import fail, fail_order, is_live_custom
from curbside.matcher.unit import Unit


def check_auction(unit: Unit, auction: Auction) -> None:
    symbol = auction.order.symbol
    responses = [response for response in auction.responses if response.leaves]
    for order in auction.principals + responses:
        if order.auction is not auction or not is_live_custom(unit, order):
            fail_order(order, f"auction {auction.id} holds it, but it has left")
    if auction not in auction.order.instrument.auctions:
        fail(symbol, f"it does not know of its auction {auction.id}")
    for series in auction.watched:
        if auction not in series.auctions:
            fail(series.symbol, f"it does not know of auction {auction.id} in {symbol}")
    if auction.pair is not None:
        _check_pair(auction.order.leaves, auction.pair, symbol)


def _check_pair(qty: int, pair: Pair, symbol: str) -> None:
    if sum([contra.leaves for contra in pair.contras]) != qty:
        fail(symbol, "an agency order is not stopped for its whole size")
