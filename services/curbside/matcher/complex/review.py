"""Looks at a strategy again after its book, or a leg's, has changed (Rule 5.33(i))."""

from itertools import groupby

from curbside.matcher.book.custom import NO_TOP, CustomInstrument, CustomOrder, Top, limit_of
from curbside.matcher.complex import reserve
from curbside.matcher.complex.eligibility import in_session
from curbside.matcher.complex.matching import best, facing_prices, match
from curbside.matcher.complex.opening import open_strategy
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.complex.working import work
from curbside.matcher.unit import Unit
from curbside_schemas import events


def review(unit: Unit, strategy: CustomInstrument) -> None:
    legs_open = all(leg.series.open for leg in strategy.legs)
    strategy.open = strategy.open and legs_open
    if legs_open and not strategy.open:
        open_strategy(unit, strategy)
    traded = strategy.open
    while traded:
        traded = _trade_side(unit, strategy, True) or _trade_side(unit, strategy, False)
    reserve.replenish(unit, strategy)


def _trade_side(unit: Unit, strategy: CustomInstrument, buy: bool) -> bool:
    """Let the first order that can trade do so. True if one did."""
    first = best(strategy, buy, with_aon=True)
    if first is None:
        return False
    if first.market:  # it was switched off when the strategy opened
        strategy.take_off_book(first)
        work(unit, first, coa=False)
        return True
    prices = facing_prices(strategy, buy, with_aon=True)
    for limit, at_price in groupby(strategy.side(buy), key=limit_of):
        if all(first.beyond(price, limit) for price in prices):
            break
        takers = [order for order in at_price if in_session(order) and not order.terms.post_only]
        if _trade_at_price(unit, takers):
            return True
    return False


def _trade_at_price(unit: Unit, takers: list[CustomOrder]) -> bool:
    """All the shown size has its turn, and then the hidden: reserves first, and AON orders last."""
    shown = [(order, order.leaves - order.shown) for order in takers if order.shown]
    hidden = [(order, 0) for order in takers if order.shown < order.leaves]
    for order, keep in shown + hidden:  # noqa: SIM110, since `match` changes the books
        if match(unit, order, [], keep):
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
            qty += order.shown
    return first.limit, qty
