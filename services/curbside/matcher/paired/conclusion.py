"""A paired auction ends (Rules 5.37(e), 5.39(e)). Its agency order trades whole or not at all."""

from collections.abc import Callable

from curbside.matcher.allocation.base import Share, allocate
from curbside.matcher.auctions.lifecycle import close_auction, rule_of
from curbside.matcher.book.auction import Auction, Pair, market_of
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.instructions import reserve
from curbside.matcher.paired.allocation import Fill, plan
from curbside.matcher.paired.hours import is_trading
from curbside.matcher.paired.interest import PriceLevel, gather, is_overtaken
from curbside.matcher.paired.solicitation import winners
from curbside.matcher.risk.trips import enforce_limits
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason

# Prints one execution of the agency order with another order.
Printer = Callable[[Unit, Auction, Interest, PriceLevel, int], None]


def why_called_off(auction: Auction, pair: Pair) -> Reason | None:
    if not auction.is_whole:
        return reasons.AUCTION_CALLED_OFF.about(cause="one of the pair was cancelled")
    if not is_trading(pair.kind, auction):
        return reasons.AUCTION_CALLED_OFF.about(cause="its trading was stopped")
    return None


def conclude(unit: Unit, auction: Auction, printer: Printer) -> None:
    pair = auction.pair
    assert pair is not None
    why = why_called_off(auction, pair) or _try_to_trade(unit, auction, pair, printer)
    if why is not None:
        for order in auction.principals:
            unit.cancel_custom(order, why.under(rule_of(auction)))
    close_auction(unit, auction, auction.order.filled)
    enforce_limits(unit)  # a trip of one of the pair's own firms has waited until now


def _try_to_trade(unit: Unit, auction: Auction, pair: Pair, printer: Printer) -> Reason | None:
    if _has_lost_priority(auction.order):
        return reasons.AUCTION_CALLED_OFF.about(cause="a resting order had passed its stop")
    levels = gather(auction, pair)
    if levels is None:
        return reasons.AUCTION_CALLED_OFF.about(cause="its legs' markets had passed its stop")
    if pair.kind == "sam":
        levels = winners(auction, pair, levels)
        if levels is None:
            return reasons.SAM_BLOCKED
    _trade(unit, auction, pair, levels, printer)
    return None


def _has_lost_priority(agency: CustomOrder) -> bool:
    """A complex order that ends the auction has only just rested, and the pair goes ahead of it."""
    is_complex = market_of(agency.instrument) == "complex"
    if is_complex and agency.root.rules.paired_ends_for_orders:
        return False
    return is_overtaken(agency)


def _trade(
    unit: Unit, auction: Auction, pair: Pair, levels: list[PriceLevel], printer: Printer
) -> None:
    """A risk trip may stop an order before its turn. What it was to have is then shared again."""
    pair.is_trading = True
    entitled = pair.kind == "aim" and not pair.last_priority
    while auction.order.leaves:
        for fill in plan(auction, pair, _still_trading(unit, levels), entitled):
            is_guarantee = fill.order is None and not entitled
            for order, qty in _parties_to(fill, pair):
                if qty and (is_guarantee or _may_trade(unit, order)):
                    printer(unit, auction, order, fill.level, qty)
                    enforce_limits(unit)
        entitled = False  # the contras have had their share
    for level in levels:
        for order in level.orders:
            if isinstance(order, Order):
                reserve.replenish(unit, order)


def _may_trade(unit: Unit, order: Interest) -> bool:
    """The trip of one of the pair's firms waits for the end, but only to honour the guarantee."""
    return order.leaves > 0 and not any(trip.firm is order.firm for trip in unit.trips)


def _still_trading(unit: Unit, levels: list[PriceLevel]) -> list[PriceLevel]:
    live = []
    for level in levels:
        orders = [order for order in level.orders if _may_trade(unit, order)]
        live.append(PriceLevel(level.price, level.leg_prices, orders))
    return live


def _parties_to(fill: Fill, pair: Pair) -> list[tuple[Interest, int]]:
    """The contras divide their fill pro rata."""
    if fill.order is not None:
        return [(fill.order, fill.qty)]
    shares = [Share(contra.leaves) for contra in pair.contras]
    allocate(shares, fill.qty, "pro_rata")
    return [(contra, share.qty) for contra, share in zip(pair.contras, shares, strict=True)]
