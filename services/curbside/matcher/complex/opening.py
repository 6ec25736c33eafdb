"""The opening of the complex book, once all of a strategy's legs are open (Rule 5.33(c))."""

from itertools import groupby

from curbside.matcher.book.custom import CustomInstrument, CustomOrder, limit_of
from curbside.matcher.complex import reserve
from curbside.matcher.complex.allocation import share_complex
from curbside.matcher.complex.debit_credit import check_debit_credit
from curbside.matcher.complex.eligibility import is_eligible
from curbside.matcher.complex.fills import trade_complex
from curbside.matcher.complex.leg_prices import leg_prices, net_range
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.complex.working import trade_within_limits, work
from curbside.matcher.risk.trips import enforce_limits
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.rounding import round_down


def open_strategy(unit: Unit, strategy: CustomInstrument) -> None:
    """Cross the complex orders at one price. The rest enter the book in time order."""
    strategy.open = True
    _auction(unit, strategy)
    reserve.replenish(unit, strategy)
    queued = sorted(filter(is_eligible, strategy.bids + strategy.asks), key=_priority)
    for order in queued:
        strategy.take_off_book(order)
    for order in queued:
        if order.leaves:  # a risk limit may have tripped since
            _enter(unit, order)


def _auction(unit: Unit, strategy: CustomInstrument) -> None:
    """As in the simple book, AON orders sit it out, and a reserve order counts in full."""
    buys = [order for order in strategy.bids if is_eligible(order) and not order.aon]
    sells = [order for order in strategy.asks if is_eligible(order) and not order.aon]
    for net in _prices_by_merit(strategy, buys, sells):
        prices = leg_prices(strategy, net)
        if prices is not None and check_debit_credit(strategy, "all", net) is None:
            tripped = True
            while tripped:  # what a trip leaves is shared again, at the same price
                tripped = _cross(unit, _live(buys), _live(sells), net, prices)
            return


def _live(orders: list[CustomOrder]) -> list[CustomOrder]:
    return [order for order in orders if order.leaves]


def _enter(unit: Unit, order: CustomOrder) -> None:
    if order.tif == "opg":
        trade_within_limits(unit, order, [])  # legging is part of a strategy's opening
        unit.cancel_custom(order, reasons.OPENING_OVER.under("5.33(c)"))
    else:
        work(unit, order, coa=False)


def _priority(order: CustomOrder) -> int:
    return order.priority


def _prices_by_merit(
    strategy: CustomInstrument, buys: list[CustomOrder], sells: list[CustomOrder]
) -> list[int]:
    """Inside the synthetic NBBO: most volume, then nearest its midpoint, then the lower."""
    limits = [order.limit for order in buys + sells if not order.market]
    if not buys or not sells or buys[0].limit < sells[0].limit:
        return []
    low, high = net_range(strategy)
    bid, ask = synthetic(strategy, True, national=True), synthetic(strategy, False, national=True)
    if bid is not None:
        low = max(low, bid)
    if ask is not None:
        high = min(high, ask)
    if bid is not None and ask is not None:
        middle = (bid + ask) // 2
    else:
        crossed = [limit for limit in limits if sells[0].limit <= limit <= buys[0].limit]
        if not crossed:
            return []
        middle = (min(crossed) + max(crossed)) // 2
    ticks = strategy.root.rules.complex_tick
    prices: set[int] = set()
    for near in {middle, *[max(low, min(price, high)) for price in limits]}:
        tick = ticks.at(abs(near))
        prices |= {round_down(near, tick) + step * tick for step in (-1, 0, 1, 2)}
    merits = [(-_volume(buys, sells, net), abs(net - middle), net) for net in prices]
    return [net for volume, _, net in sorted(merits) if volume and low <= net <= high]


def _volume(buys: list[CustomOrder], sells: list[CustomOrder], net: int) -> int:
    bought = sum([order.leaves for order in buys if order.limit >= net])
    return min(bought, sum([order.leaves for order in sells if order.limit <= net]))


def _cross(
    unit: Unit, buys: list[CustomOrder], sells: list[CustomOrder], net: int, prices: list[int]
) -> bool:
    """True if a risk limit tripped, and stopped it."""
    volume = _volume(buys, sells, net)
    if not volume:
        return False
    selling = _fills(sells, volume)[::-1]
    for buy, wanted in _fills(buys, volume):
        while wanted:
            sell, offered = selling.pop()
            units = min(wanted, offered)
            trade_complex(unit, buy, sell, prices, units, opening=True)
            if enforce_limits(unit):
                return True
            wanted -= units
            if offered > units:
                selling.append((sell, offered - units))
    return False


def _fills(best_first: list[CustomOrder], volume: int) -> list[tuple[CustomOrder, int]]:
    rules = best_first[0].instrument.root.rules
    algorithm = rules.opening_allocation or rules.allocation
    fills: list[tuple[CustomOrder, int]] = []
    for _, at_price in groupby(best_first, key=limit_of):
        shared = share_complex(list(at_price), volume, algorithm, bool(rules.overlays))
        volume -= sum([units for _, units in shared])
        fills += shared
    return fills
