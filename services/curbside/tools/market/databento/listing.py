"""Whether a series that is still defined can still be listed (Rule 5.1(b))."""

from datetime import date, timedelta
from functools import lru_cache
from typing import Final

from curbside.rulebook.config import load_rulebook
from curbside.tools.market.roots import default_settings
from curbside.tools.market.underlyings import Closes, closes_on
from curbside_schemas.osi import parse_symbol
from curbside_schemas.times import to_eastern

_ONE_DAY: Final = timedelta(days=1)
_NEAR: Final = timedelta(days=7)  # more than any run of closed days


def has_expired(symbol: str, ts: int) -> bool:
    osi = parse_symbol(symbol)
    assert osi is not None
    to_go = osi.expiry - to_eastern(ts).date()
    if not timedelta(0) <= to_go <= _NEAR:
        return to_go < timedelta(0)
    settles, closes = _trading_day_by(osi.expiry, osi.root)
    if _settles_in_the_morning(osi.root):
        return ts >= _trading_day_by(settles - _ONE_DAY, osi.root)[1].day
    return ts >= closes.expiring


def _trading_day_by(day: date, root: str) -> tuple[date, Closes]:
    while (closes := closes_on(day, root)) is None:
        day -= _ONE_DAY
    return day, closes


@lru_cache(maxsize=1 << 13)
def _settles_in_the_morning(root: str) -> bool:
    if root in _shipped_settlements():
        return _shipped_settlements()[root] == "am"
    return bool(default_settings(root).get("settlement") == "am")


@lru_cache
def _shipped_settlements() -> dict[str, str]:
    return {root: rules.settlement for root, rules in load_rulebook().latest.roots.items()}
