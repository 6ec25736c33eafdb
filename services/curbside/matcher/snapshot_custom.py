"""Saves and rebuilds a unit's strategies, FLEX series and auctions."""

from curbside.matcher.book.custom import Auction, CustomInstrument, CustomOrder, StrategyLeg
from curbside.matcher.saved import SavedAuction, SavedCustomInstrument, SavedCustomOrder
from curbside.matcher.unit import Unit


def save_instrument(instrument: CustomInstrument) -> SavedCustomInstrument:
    legs = [(leg.series.symbol, leg.ratio) for leg in instrument.legs]
    orders = [
        SavedCustomOrder(
            order.number, order.firm.name, order.id or "", order.buy, order.qty,
            None if order.market else order.limit, order.capacity, order.tif, order.sessions,
            order.terms, order.leaves, order.filled, order.priority, order.scale, order.booked,
        )
        for order in instrument.orders.values()
    ]  # fmt: skip
    return SavedCustomInstrument(
        instrument.root.name,
        instrument.symbol,
        instrument.expiry,
        legs,
        instrument.open,
        instrument.top,
        orders,
    )


def load_instrument(unit: Unit, saved: SavedCustomInstrument) -> None:
    legs = [StrategyLeg(unit.series[symbol], ratio) for symbol, ratio in saved.legs]
    instrument = CustomInstrument(unit.roots[saved.root], saved.symbol, saved.expiry, legs)
    instrument.open, instrument.top = saved.open, saved.top
    unit.track(instrument)
    for each in saved.orders:
        order = CustomOrder(
            each.number, unit.firm(each.firm), each.id, instrument, each.buy, each.qty, each.limit,
            each.capacity, each.tif, each.sessions, each.terms,
        )  # fmt: skip
        order.leaves, order.filled = each.leaves, each.filled
        order.priority, order.scale = each.priority, each.scale
        instrument.enrol(order)
        unit.expire_at(order.terms.expire_at, order)
        if each.booked:
            instrument.book(order)


def save_auction(auction: Auction) -> SavedAuction:
    responses = [response.number for response in auction.responses if response.leaves]
    return SavedAuction(
        auction.id, auction.order.symbol, auction.order.number, responses, auction.ends,
        auction.flex, auction.requested, auction.synthetic_at_start,
    )  # fmt: skip


def load_auction(unit: Unit, saved: SavedAuction) -> None:
    instrument = unit.custom_instruments[saved.symbol]
    auction = Auction(saved.id, instrument.orders[saved.order], saved.ends, saved.flex)
    auction.requested, auction.synthetic_at_start = saved.requested, saved.synthetic_at_start
    auction.responses = [instrument.orders[number] for number in saved.responses]
    for order in (auction.order, *auction.responses):
        order.auction = auction
    unit.auctions[auction.id] = auction
    instrument.auctions.append(auction)
