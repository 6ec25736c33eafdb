"""The two rules that each kind of auction supplies, and the occasions for applying them."""

from collections.abc import Callable
from typing import Final, NamedTuple

from curbside.matcher.book.auction import Auction
from curbside.matcher.book.custom import CustomInstrument, CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.complex import working as coa
from curbside.matcher.flex import auction as flex
from curbside.matcher.flex.fills import trade_flex
from curbside.matcher.paired import conclusion, early_end
from curbside.matcher.paired.fills import trade_listed
from curbside.matcher.paired.interest import PriceLevel
from curbside.matcher.unit import Unit
from curbside_schemas import conditions
from curbside_schemas.values import AuctionKind


class _Kind(NamedTuple):
    ends_early: Callable[[Auction], bool]
    conclude: Callable[[Unit, Auction], None]


def _flex_ends_early(auction: Auction) -> bool:
    return not flex.can_trade(auction)


def _conclude_paired(unit: Unit, auction: Auction) -> None:
    conclusion.conclude(unit, auction, trade_listed if auction.flex is None else _trade_flex)


def _trade_flex(unit: Unit, auction: Auction, other: Interest, level: PriceLevel, qty: int) -> None:
    assert auction.flex is not None and isinstance(other, CustomOrder)
    trade_flex(
        unit,
        auction.flex,
        auction.order,
        other,
        level.price,
        qty,
        single_condition=conditions.SINGLE_LEG_AUCTION,
        leg_condition=conditions.MULTI_LEG_AUCTION,
    )


_KINDS: Final[dict[AuctionKind, _Kind]] = {
    "coa": _Kind(coa.ends_early, coa.conclude),
    "flex": _Kind(_flex_ends_early, flex.conclude),
    "aim": _Kind(early_end.ends_early, _conclude_paired),
    "sam": _Kind(early_end.ends_early, _conclude_paired),
}


def end_due(unit: Unit, now: int) -> None:
    for auction in list(unit.auctions.values()):
        if auction.ends <= now and auction.id in unit.auctions:
            _KINDS[auction.kind].conclude(unit, auction)


def end_early(unit: Unit, instrument: CustomInstrument) -> None:
    for auction in list(instrument.auctions):
        kind = _KINDS[auction.kind]
        if auction.id in unit.auctions and kind.ends_early(auction):
            kind.conclude(unit, auction)


def end_abandoned(unit: Unit, instrument: CustomInstrument) -> None:
    """Only the auctions that have lost an order that they began with, and so cannot trade."""
    for auction in list(instrument.auctions):
        if not auction.is_whole:
            _KINDS[auction.kind].conclude(unit, auction)
