"""Fair values for a made-up option chain: Black's formula with a skew. Floats stay in here."""

from datetime import date, time
from math import exp, log, sqrt
from statistics import NormalDist
from typing import Final, NamedTuple

from curbside_schemas.osi import Osi
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import HOUR, at_eastern

_YEAR: Final = 365 * 24 * HOUR
_RATE: Final = 0.045
_DIVIDENDS: Final = 0.013
_LONG_RUN_VIX: Final = 19.0
_cdf: Final = NormalDist().cdf


class Market(NamedTuple):
    spx: float
    vix: float

    @classmethod
    def after_move(cls, prior_close: float, spx: float) -> "Market":
        """Volatility rises as the index falls, and eases more slowly as it climbs."""
        move = spx / prior_close - 1
        sensitivity = 290 if move < 0 else 120
        return cls(spx, max(16.5 - move * sensitivity, 10.0))


def fair_value(osi: Osi, market: Market, now: int) -> float:
    years = max(_settles(osi.expiry) - now, HOUR) / _YEAR
    strike = osi.strike / DOLLAR
    if osi.root.startswith("VIX"):
        # A VIX option is on the future, which reverts to the mean. Its calls are the dear ones.
        forward = _LONG_RUN_VIX + (market.vix - _LONG_RUN_VIX) * exp(-5 * years)
        volatility = max(0.9 + market.vix / 200 + 0.55 * log(strike / forward), 0.5)
    else:
        forward = market.spx * exp((_RATE - _DIVIDENDS) * years)
        at_the_money = market.vix / 100 * 0.85
        away = max(min(log(strike / forward) / (at_the_money * sqrt(years)), 2), -7)
        volatility = at_the_money * (1 - 0.15 * away + 0.012 * away * away)
    return exp(-_RATE * years) * _black(forward, strike, volatility * sqrt(years), osi.put)


def _settles(expiry: date) -> int:
    return at_eastern(expiry, time(16))


def _black(forward: float, strike: float, deviation: float, put: bool) -> float:
    d1 = log(forward / strike) / deviation + deviation / 2
    call = forward * _cdf(d1) - strike * _cdf(d1 - deviation)
    return max(call - forward + strike if put else call, 0.0)
