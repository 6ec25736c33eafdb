"""Saves and rebuilds a running auction."""

from curbside.matcher.auctions.saved import SavedAuction
from curbside.matcher.book.auction import Auction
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
    )


def load_auction(unit: Unit, saved: SavedAuction) -> None:
    instrument = unit.custom_instruments[saved.symbol]
    auction = Auction(saved.id, instrument.orders[saved.order], saved.ends, saved.flex)
    auction.requested, auction.synthetic_at_start = saved.requested, saved.synthetic_at_start
    auction.responses = [instrument.orders[number] for number in saved.responses]
    for order in (auction.order, *auction.responses):
        order.auction = auction
    unit.auctions[auction.id] = auction
    instrument.auctions.append(auction)
