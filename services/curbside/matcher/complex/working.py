"""Puts a complex order to work: trades it, auctions it, books it (Rules 5.33(d) and (e))."""

from curbside.matcher.auctions.lifecycle import close_auction, start_auction
from curbside.matcher.book.auction import Auction
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.complex import debit_credit, legging, reserve
from curbside.matcher.complex.availability import available, can_fill_whole, meets_own
from curbside.matcher.complex.eligibility import in_session
from curbside.matcher.complex.matching import best, facing_prices, match
from curbside.matcher.complex.synthetic import has_customer, synthetic
from curbside.matcher.instructions import mtp
from curbside.matcher.risk.rehearsal import survives_trips
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason


def work(unit: Unit, order: CustomOrder, coa: bool | None) -> None:
    strategy = order.instrument
    if not strategy.open or not in_session(order):
        strategy.book(order)
        return
    wants_coa = coa if coa is not None else not _is_immediate(order)
    if strategy.auctions:
        _end_auctions_for(unit, order, wants_coa and _is_coa_eligible(order))
    if not order.leaves:  # a trade in one of those auctions tripped its firm's risk limit
        return
    if order.terms.post_only and _would_take(order):
        unit.cancel_custom(order, reasons.WOULD_TAKE)
        return
    if not (coa and _is_coa_eligible(order)):
        trade_within_limits(unit, order, [])
    if order.leaves and wants_coa and _is_coa_eligible(order):
        auction = start_auction(unit, order, unit.now + strategy.root.rules.coa_duration, None)
        auction.requested = coa is not None
        auction.synthetic_at_start = synthetic(strategy, order.buy)
    else:
        _dispose(unit, order)


def _end_auctions_for(unit: Unit, order: CustomOrder, to_be_auctioned: bool) -> None:
    """A better order that is not to be auctioned too ends an auction on its side.

    One on the other side that could trade ends an auction that its firm did not ask for.
    """
    for auction in list(order.instrument.auctions):
        exposed = auction.order
        if auction.id not in unit.auctions or auction.kind != "coa":
            continue
        if exposed.buy == order.buy:
            ends = not to_be_auctioned and order.beyond(order.limit, exposed.limit)
        else:
            ends = not auction.requested and not order.beyond(exposed.limit, order.limit)
        if ends:
            conclude(unit, auction)


def conclude(unit: Unit, auction: Auction) -> None:
    """End a complex order auction. It trades only if the strategy is still open to its order."""
    order = auction.order
    filled = order.filled
    if _can_trade(order):
        trade_within_limits(unit, order, auction.responses)
    close_auction(unit, auction, order.filled - filled)
    _dispose(unit, order)


def ends_early(auction: Auction) -> bool:
    """Its order is gone or cannot trade, or the legs on its own side have reached its price."""
    order = auction.order
    if not _can_trade(order):
        return True
    if not auction.requested and _could_leg(order):
        return True  # it must not miss a price for the sake of an auction that it did not ask for
    ours = synthetic(order.instrument, order.buy)
    if ours is None or order.beyond(order.limit, ours):
        return False
    return ours != auction.synthetic_at_start or has_customer(order.instrument, order.buy)


def _could_leg(order: CustomOrder) -> bool:
    if not legging.may_leg(order) or legging.best_offer(order) is None:
        return False
    return not order.aon or can_fill_whole(order, [])


def _can_trade(order: CustomOrder) -> bool:
    legs_open = all(leg.series.open for leg in order.instrument.legs)
    return bool(order.leaves) and legs_open and in_session(order)


def trade_within_limits(unit: Unit, order: CustomOrder, responses: list[CustomOrder]) -> None:
    limit = order.limit
    if order.market:
        order.limit = debit_credit.hold_back(order, _drill_through_price(order))
    minimum = order.leaves if order.tif == "fok" else order.terms.min_qty * abs(order.scale)
    has_minimum = minimum > 1 and order.tif in ("ioc", "fok")
    if has_minimum and not _is_sure_of(unit, order, responses, minimum):
        unit.cancel_custom(order, reasons.MINIMUM_NOT_MET.about(qty=minimum))
    elif order.aon and not can_fill_whole(order, responses) and meets_own(order, responses):
        unit.cancel_custom(order, mtp.reason(order))
    elif not order.terms.post_only:
        match(unit, order, responses)
    order.limit = limit
    reserve.replenish(unit, order.instrument)


def _is_sure_of(unit: Unit, order: CustomOrder, responses: list[CustomOrder], units: int) -> bool:
    return available(order, responses) >= units and survives_trips(unit, order, responses, units)


def _drill_through_price(order: CustomOrder) -> int:
    """Rule 5.34(b): how far a market order may go beyond the national synthetic price."""
    root, far = order.root, synthetic(order.instrument, not order.buy, national=True)
    if not root.protections or far is None:
        return order.limit
    buffer = root.rules.complex_drill_through.at(abs(far))
    return far + buffer if order.buy else far - buffer


def _dispose(unit: Unit, order: CustomOrder) -> None:
    if order.leaves and _is_immediate(order):
        unit.cancel_custom(order, _why_unfilled(order))
    elif order.leaves:
        order.instrument.book(order)


def _why_unfilled(order: CustomOrder) -> Reason:
    """A market order that the debit and credit check has stopped is told so."""
    prices = facing_prices(order.instrument, order.buy)
    if order.market and prices:
        nearest = min(prices) if order.buy else max(prices)
        return debit_credit.check_execution(order, nearest) or reasons.UNFILLED
    return reasons.UNFILLED


def _is_immediate(order: CustomOrder) -> bool:
    return order.market or order.tif in ("ioc", "fok")


def _would_take(order: CustomOrder) -> bool:
    prices = facing_prices(order.instrument, order.buy)
    return any(not order.beyond(price, order.limit) for price in prices)


def _is_coa_eligible(order: CustomOrder) -> bool:
    """It betters the complex book on its side, and is at or inside the legs' price there."""
    strategy = order.instrument
    resting, ours = best(strategy, order.buy), synthetic(strategy, order.buy)
    if order.terms.post_only or not strategy.root.rules.coa_duration:
        return False
    if resting is not None and not order.beyond(order.limit, resting.limit):
        return False
    if ours is None or order.beyond(order.limit, ours):
        return True
    return order.limit == ours and not has_customer(strategy, order.buy)
