"""The life of an auction, whatever its kind (Rules 5.33(d), 5.37 to 5.40, 5.72 to 5.74).

Every auction exposes one order for a short time, gathers hidden responses, and trades once, at its
end. `start_auction` gives it a number, announces it and sets its timer. `responses.py` takes the
responses. `close_auction` cancels what is left of them, and announces the end. `snapshot.py` saves
it in between.

A kind supplies an entry, which checks an order and calls `start_auction`, and the two rules in
`kinds.py`: whether the auction must end early, and how it concludes. To conclude is to trade what
can be traded and then call `close_auction`. The clock concludes the auctions that are due, in the
order of their starting. The question of an early end is put at the end of any record that touched
the auction's instrument or one of its legs.

So nothing else in the matcher need know of auctions. The exposed order, its contras and the
responses are all `CustomOrder`s in one `CustomInstrument`, and a halt, an expiry, the end of a
session or a kill switch cancels them as it would any order. The auction finds that out when it is
next asked. A simple AIM or SAM has no strategy to live in, so it is given an instrument whose one
leg is its series.

There is one exception. A paired auction guarantees a price, which an order could put out of reach
just by resting. It must end before that order rests, not after, so it is also listed in
`Series.auctions`, where `paired/early_end.py` finds it.
"""

from typing import Final

from curbside.matcher.book.auction import Auction, Pair, market_of
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside_schemas import events
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.values import AuctionKind, TradeKind

_RULES: Final[dict[tuple[AuctionKind, TradeKind], str]] = {
    ("coa", "complex"): "5.33(d)",
    ("flex", "flex"): "5.72(c)",
    ("aim", "simple"): "5.37",
    ("aim", "complex"): "5.38",
    ("aim", "flex"): "5.73",
    ("sam", "simple"): "5.39",
    ("sam", "complex"): "5.40",
    ("sam", "flex"): "5.74",
}


def rule_for(kind: AuctionKind, market: TradeKind) -> str:
    return _RULES[kind, market]


def rule_of(auction: Auction) -> str:
    return rule_for(auction.kind, market_of(auction.order.instrument))


def start_auction(
    unit: Unit, order: CustomOrder, ends: int, flex: FlexOrder | None, pair: Pair | None = None
) -> Auction:
    unit.auction_id += 1
    auction = Auction(unit.auction_id, order, ends, flex, pair)
    register(unit, auction)
    unit.wake_at(ends)
    unit.writer.emit(
        events.AuctionStarted,
        auction_id=auction.id,
        kind=auction.kind,
        order_id=order.number,
        symbol=order.symbol,
        side=order.side,
        qty=order.announced,
        price=_public_price(auction),
        ends_at=ends,
        market=None if pair is None else market_of(order.instrument),
        customer=None if pair is None else order.customer,
        attributed_to=order.firm.name if order.terms.attributable else None,
    )
    return auction


def _public_price(auction: Auction) -> int | None:
    """An AIM keeps its stop secret, but in the classes that show it; a FLEX AIM always does."""
    order = auction.order
    shows_stop = auction.flex is None and order.root.rules.aim_shows_stop
    if order.market or (auction.kind == "aim" and not shows_stop):
        return None
    return order.limit


def register(unit: Unit, auction: Auction) -> None:
    unit.auctions[auction.id] = auction
    auction.order.instrument.auctions.append(auction)
    for series in auction.watched:
        series.auctions.append(auction)
    for order in auction.orders:
        order.auction = auction


def close_auction(unit: Unit, auction: Auction, traded: int) -> None:
    order, over = auction.order, reasons.AUCTION_OVER.under(rule_of(auction))
    del unit.auctions[auction.id]
    order.instrument.auctions.remove(auction)
    for series in auction.watched:
        series.auctions.remove(auction)
    order.auction = None
    for other in auction.orders:
        if other is not order:
            unit.cancel_custom(other, over)
    unit.writer.emit(
        events.AuctionEnded,
        auction_id=auction.id,
        kind=auction.kind,
        order_id=order.number,
        symbol=order.symbol,
        qty=traded,
    )
    if auction.kind != "coa":  # no other has a book to rest in
        unit.cancel_custom(order, over)
    unit.to_review[order.symbol] = order.instrument
