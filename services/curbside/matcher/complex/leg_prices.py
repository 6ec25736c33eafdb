"""Prices the legs of a trade between two complex orders (Rule 5.33(f)(2)).

Each leg prints in pennies, above zero and within its own best bid and offer, and the legs add up
to the net price. The trade may not jump a Priority Customer in the simple book.
"""

from collections.abc import Iterator
from math import gcd
from typing import Final, NamedTuple

from curbside.matcher.book.custom import CustomInstrument, StrategyLeg
from curbside.matcher.complex.strategy import is_standard
from curbside.matcher.complex.synthetic import customer_at_best, has_customer
from curbside.rulebook.bands import MAX_PRICE
from curbside.rulebook.rounding import divide_up, round_down
from curbside_schemas.prices import CENT

_NO_OFFER: Final = MAX_PRICE // CENT - 1
_MOST_TRIES: Final = 5_000  # only many legs, in ratios of hundreds, come near this


class _Range(NamedTuple):
    """The cents at which a leg may print."""

    ratio: int
    low: int
    high: int

    @property
    def least(self) -> int:
        return self.ratio * (self.low if self.ratio > 0 else self.high)

    @property
    def most(self) -> int:
        return self.ratio * (self.high if self.ratio > 0 else self.low)


def net_range(strategy: CustomInstrument) -> tuple[int, int]:
    """The lowest and highest net price that the legs' markets allow."""
    ranges = [_range(leg, False) for leg in strategy.legs]
    return sum([r.least for r in ranges]) * CENT, sum([r.most for r in ranges]) * CENT


def leg_prices(strategy: CustomInstrument, net: int) -> list[int] | None:
    """None if the net price cannot be traded as the legs' markets stand."""
    if net % CENT:
        return None
    cents = _solve([_range(leg, True) for leg in strategy.legs], net // CENT)
    # In a standard ratio a leg may print at a customer's price, if another leg betters its own.
    if cents is None and is_standard(strategy.legs):
        low, high = net_range(strategy)
        at_bid = net == low and has_customer(strategy, True)
        if not at_bid and not (net == high and has_customer(strategy, False)):
            cents = _solve([_range(leg, False) for leg in strategy.legs], net // CENT)
    return None if cents is None else [price * CENT for price in cents]


def prices_near(ratios: list[int], prices: list[int], net: int) -> list[int] | None:
    """For legs that have no markets: prices that come to `net`, close to those given."""
    legs = list(zip(ratios, [price // CENT for price in prices], strict=True))
    change = abs(net // CENT - sum([ratio * cents for ratio, cents in legs]))
    reach = divide_up(change, sum([abs(ratio) for ratio in ratios]))
    while True:
        ranges = [
            _Range(ratio, max(cents - reach, 1), min(cents + reach, _NO_OFFER))
            for ratio, cents in legs
        ]
        found = _solve(ranges, net // CENT)
        if found is not None:
            return [cents * CENT for cents in found]
        if reach >= _NO_OFFER:
            return None
        reach = max(2 * reach, 1)


def _range(leg: StrategyLeg, better_than_customers: bool) -> _Range:
    bids, asks = leg.series.bids, leg.series.asks
    low = max(divide_up(bids.best, CENT), 1)
    high = asks.best // CENT if asks.best else _NO_OFFER
    if better_than_customers and customer_at_best(bids):
        low += 1
    if better_than_customers and customer_at_best(asks):
        high -= 1
    return _Range(leg.ratio, low, high)


def _solve(ranges: list[_Range], net: int) -> list[int] | None:
    """The narrowest legs are priced first, and those with no offer take up what is left."""
    if any(each.low > each.high for each in ranges):
        return None
    order = sorted(range(len(ranges)), key=lambda index: ranges[index].high - ranges[index].low)
    found = _Search([ranges[index] for index in order]).run(0, net)
    return None if found is None else [found[order.index(index)] for index in range(len(order))]


class _Search:
    def __init__(self, ranges: list[_Range]) -> None:
        self.ranges = ranges
        self.dead_ends: set[tuple[int, int]] = set()
        self.tries = 0

    def run(self, index: int, net: int) -> list[int] | None:
        if index == len(self.ranges):
            return [] if net == 0 else None
        leg, later = self.ranges[index], self.ranges[index + 1 :]
        if (index, net) in self.dead_ends or net % gcd(leg.ratio, *[each.ratio for each in later]):
            return None
        for price in _candidates(leg, later, net):
            self.tries += 1
            if self.tries > _MOST_TRIES:
                return None
            rest = self.run(index + 1, net - leg.ratio * price)
            if rest is not None:
                return [price, *rest]
        self.dead_ends.add((index, net))
        return None


def _fair_price(leg: _Range, later: list[_Range], net: int, lowest: int) -> int:
    """As far through the leg's own spread as the net price is through the synthetic one."""
    if leg.high == _NO_OFFER:
        return lowest
    if any(each.high == _NO_OFFER for each in later):
        return (leg.low + leg.high) // 2
    least = leg.least + sum([each.least for each in later])
    most = leg.most + sum([each.most for each in later])
    through = (net - least) * (leg.high - leg.low) // max(most - least, 1)
    return leg.low + through if leg.ratio > 0 else leg.high - through


def _candidates(leg: _Range, later: list[_Range], net: int) -> Iterator[int]:
    """The prices that leave the later legs a chance, nearest this leg's fair share first."""
    least, most = sum([each.least for each in later]), sum([each.most for each in later])
    ends = [net - most, net - least] if leg.ratio > 0 else [least - net, most - net]
    size = abs(leg.ratio)
    low, high = max(leg.low, divide_up(ends[0], size)), min(leg.high, ends[1] // size)
    fair = max(low, min(_fair_price(leg, later, net, low), high))
    # What is left must be a multiple of the later ratios' divisor, so only every nth price will do.
    divisor = gcd(*[each.ratio for each in later]) or size
    shared = gcd(size, divisor)
    step = divisor // shared
    # One such price solves ratio * price = net, modulo the divisor. `pow` gives the inverse.
    solution = net // shared * pow(leg.ratio // shared, -1, step)
    below = solution + round_down(fair - solution, step)
    above = below + step
    while low <= high and (below >= low or above <= high):
        if below >= low and (above > high or fair - below <= above - fair):
            yield below
            below -= step
        else:
            yield above
            above += step
