"""Saves and rebuilds a running auction. Its orders are saved with their instrument."""

from curbside.matcher.auctions.lifecycle import register
from curbside.matcher.auctions.saved import SavedAuction, SavedPair
from curbside.matcher.book.auction import Auction, Pair
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.unit import Unit


def save_auction(auction: Auction) -> SavedAuction:
    responses = [response.number for response in auction.responses if response.leaves]
    return SavedAuction(
        id=auction.id,
        symbol=auction.order.symbol,
        order=auction.order.number,
        responses=responses,
        ends=auction.ends,
        flex=auction.flex,
        requested=auction.requested,
        synthetic_at_start=auction.synthetic_at_start,
        pair=None if auction.pair is None else _save_pair(auction.pair),
    )


def _save_pair(pair: Pair) -> SavedPair:
    return SavedPair(
        kind=pair.kind,
        contras=[contra.number for contra in pair.contras],
        auto_match=pair.auto_match,
        last_priority=pair.last_priority,
        best_at_start=pair.best_at_start,
        priority_sizes=pair.priority_sizes,
    )


def load_auction(unit: Unit, saved: SavedAuction) -> None:
    orders = unit.custom_instruments[saved.symbol].orders
    pair = None if saved.pair is None else _load_pair(saved.pair, orders)
    auction = Auction(saved.id, orders[saved.order], saved.ends, saved.flex, pair)
    auction.requested, auction.synthetic_at_start = saved.requested, saved.synthetic_at_start
    auction.responses = [orders[number] for number in saved.responses]
    register(unit, auction)


def _load_pair(saved: SavedPair, orders: dict[int, CustomOrder]) -> Pair:
    pair = Pair(saved.kind, [orders[number] for number in saved.contras])
    pair.auto_match, pair.last_priority = saved.auto_match, saved.last_priority
    pair.best_at_start, pair.priority_sizes = saved.best_at_start, saved.priority_sizes
    return pair
