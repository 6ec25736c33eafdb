"""Reduces legs to one canonical strategy, whichever way they were typed (Rule 5.33(a))."""

from math import gcd
from typing import Final

from curbside.matcher.book.custom import CustomInstrument, StrategyLeg
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason

MAX_LEGS: Final = 16
_STANDARD_RATIO: Final = 3


def canonical(typed: list[StrategyLeg]) -> tuple[list[StrategyLeg], int]:
    """The legs in order, in lowest terms, the first bought; and how many of that were typed."""
    legs = sorted(typed, key=_by_series)
    scale = gcd(*[leg.ratio for leg in legs])
    if legs[0].ratio < 0:
        scale = -scale
    return [StrategyLeg(leg.series, leg.ratio // scale) for leg in legs], scale


def _by_series(leg: StrategyLeg) -> tuple[int, bool, int, str]:
    osi = leg.series.osi
    return osi.expiry.toordinal(), osi.put, osi.strike, osi.root


def strategy_symbol(legs: list[StrategyLeg]) -> str:
    return ",".join([leg_symbol(leg.ratio, leg.series.symbol) for leg in legs])


def leg_symbol(ratio: int, series: str) -> str:
    return f"{ratio:+d}*{series.replace(' ', '')}"


def is_standard(legs: list[StrategyLeg]) -> bool:
    sizes = [abs(leg.ratio) for leg in legs]
    return max(sizes) <= _STANDARD_RATIO * min(sizes)


def check_ratio(legs: list[StrategyLeg]) -> Reason | None:
    sizes, root = [abs(leg.ratio) for leg in legs], legs[0].series.root
    if is_standard(legs):
        return None
    if _is_index_combo(legs) and max(sizes) <= root.rules.index_combo_ratio * min(sizes):
        return None
    return reasons.BAD_RATIO.about(most=max(sizes), least=min(sizes))


def _is_index_combo(legs: list[StrategyLeg]) -> bool:
    """Index options hedged with a combination: a call bought and its put sold, or the reverse."""
    puts = {(leg.series.osi._replace(put=False), -leg.ratio) for leg in legs if leg.series.osi.put}
    combinations = sum([(leg.series.osi, leg.ratio) in puts for leg in legs])
    return legs[0].series.root.spec.kind == "index" and 0 < 2 * combinations < len(legs)


def find_strategy(unit: Unit, legs: list[StrategyLeg]) -> CustomInstrument:
    """A new one is not yet known to the unit: see `Unit.enrol`."""
    symbol = strategy_symbol(legs)
    strategy = unit.custom_instruments.get(symbol)
    if strategy is None:
        strategy = CustomInstrument(legs[0].series.root, symbol, legs[0].series.expiry, legs)
        strategy.open = all(leg.series.open for leg in legs)
    return strategy
