"""Looks at a strategy again after its book, or a leg's, has changed (Rule 5.33(i))."""

from curbside.matcher.book.custom import NO_TOP, CustomInstrument, CustomOrder, Top
from curbside.matcher.complex.matching import best, facing_prices, in_session, match
from curbside.matcher.complex.opening import open_strategy
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.complex.working import conclude, ends_early
from curbside.matcher.unit import Unit
from curbside_schemas import events


def review(unit: Unit, strategy: CustomInstrument) -> None:
    legs_open = all(leg.series.open for leg in strategy.legs)
    strategy.open = strategy.open and legs_open
    for auction in list(strategy.auctions):
        if ends_early(auction):
            conclude(unit, auction)
    if legs_open and not strategy.open:
        open_strategy(unit, strategy)
    traded = strategy.open
    while traded:
        traded = _trade_side(unit, strategy, True) or _trade_side(unit, strategy, False)


def _trade_side(unit: Unit, strategy: CustomInstrument, buy: bool) -> bool:
    prices = facing_prices(strategy, buy)
    for order in strategy.side(buy):
        if all(order.beyond(price, order.limit) for price in prices):
            break
        if in_session(order) and not order.terms.post_only and match(unit, order, []):
            return True
    return False


def publish(unit: Unit, strategy: CustomInstrument) -> None:
    top: Top = NO_TOP
    bid, ask = best(strategy, True), best(strategy, False)
    if strategy.open and (bid is not None or ask is not None):
        bid_price, bid_qty = _shown(bid)
        ask_price, ask_qty = _shown(ask)
        top = Top(
            bid=bid_price,
            bid_qty=bid_qty,
            ask=ask_price,
            ask_qty=ask_qty,
            synthetic_bid=synthetic(strategy, bid=True),
            synthetic_ask=synthetic(strategy, bid=False),
        )
    if top != strategy.top:
        strategy.top = top
        unit.writer.emit(events.ComplexBbo, strategy.symbol, *top)


def _shown(first: CustomOrder | None) -> tuple[int | None, int]:
    if first is None:
        return None, 0
    qty = 0
    for order in first.instrument.side(first.buy):
        if first.beyond(first.limit, order.limit):
            break
        if in_session(order):
            qty += order.leaves
    return first.limit, qty
