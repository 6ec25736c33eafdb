"""What a reader needs to know of a root: its underlying, and when its day ends.

Readers run before any root is listed, so this follows the shipped rulebook and the defaults.
"""

from datetime import date, time
from functools import cache, lru_cache
from typing import NamedTuple

from curbside.rulebook.calendar import Calendar
from curbside.rulebook.config import load_rulebook
from curbside.rulebook.editions import Rulebook
from curbside.tools.market.roots import closes_late, default_settings
from curbside_schemas.inputs import IndexValue, UnderlyingTrade
from curbside_schemas.prices import CENT
from curbside_schemas.times import at_eastern


class Underlying(NamedTuple):
    name: str
    is_index: bool

    def priced(self, ts: int, price: int) -> IndexValue | UnderlyingTrade:
        """Either record sets off the opening. An index is published to the cent."""
        if self.is_index:
            return IndexValue(ts, self.name, (price + CENT // 2) // CENT * CENT)
        return UnderlyingTrade(ts, self.name, price)


class Closes(NamedTuple):
    stocks: int
    expiring: int  # the PM-settled series that expire that day
    rth: int
    day: int  # with Curb


def underlying_of(root: str) -> Underlying:
    if (rules := _shipped().latest.roots.get(root)) is not None:
        return Underlying(rules.underlying, rules.kind == "index")
    settings = default_settings(root)
    return Underlying(settings.get("underlying", root), settings["kind"] == "index")


@lru_cache(maxsize=1 << 10)
def closes_on(day: date, root: str) -> Closes | None:
    """None if it is not a trading day."""
    trading = _calendar().day_at(at_eastern(day, time(12)))
    if trading.trade_date != day:
        return None
    hours = trading.roots.get(root)
    if hours is None and closes_late(root):
        hours = trading.roots["SPY"]
    stocks = trading.pm_expiry
    if hours is None:
        return Closes(stocks=stocks, expiring=stocks, rth=stocks, day=stocks)
    expiring = stocks if underlying_of(root).is_index else hours.rth_closes
    return Closes(stocks, expiring, rth=hours.rth_closes, day=hours.sessions[-1].closes)


@cache
def _shipped() -> Rulebook:
    return load_rulebook()


@cache
def _calendar() -> Calendar:
    return Calendar(_shipped())
