"""The series that simulated members trade."""

from datetime import date, timedelta

from curbside.rulebook.business_days import BusinessDays
from curbside_schemas.osi import Osi
from curbside_schemas.prices import DOLLAR


def chain_for(trade_date: date, days: BusinessDays, spx_strikes: range) -> list[Osi]:
    """A Friday's SPXW weeklies, the next SPX monthlies, and the VIX options that follow those."""
    soon = trade_date + timedelta(days=2)
    friday = soon + timedelta(days=(4 - soon.weekday()) % 7)
    monthly = _third_friday_after(friday + timedelta(days=7))
    vix = _third_friday_after(monthly) - timedelta(days=30)
    listings = [
        ("SPXW", friday, spx_strikes),
        ("SPX", monthly, spx_strikes[::2]),
        ("VIX", vix, (14, 16, 18, 20, 25, 30, 40)),
    ]
    return [
        Osi(root, days.before(expiry + timedelta(days=1)), put, strike * DOLLAR)
        for root, expiry, strikes in listings
        for strike in strikes
        for put in (False, True)
    ]


def _third_friday_after(day: date) -> date:
    day += timedelta(days=1)
    while day.weekday() != 4 or not 15 <= day.day <= 21:
        day += timedelta(days=1)
    return day
