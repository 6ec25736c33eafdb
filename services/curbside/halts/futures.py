"""Watches CME futures for a limit state, and knows which month leads (Rule 5.20(f))."""

from datetime import date, timedelta
from typing import Final

from msgspec import Struct

from curbside_schemas.inputs import CmeLimits, CmeLimitState, CmeQuote

_QUARTERS: Final = {3: "H", 6: "M", 9: "U", 12: "Z"}


class Future(Struct):
    """One contract month."""

    low: int | None = None
    high: int | None = None
    bid: int | None = None
    ask: int | None = None
    announced: bool = False
    left_limit: int = 0

    @property
    def at_limit(self) -> bool:
        """Bid at the upper limit or offered at the lower, whether seen in quotes or announced."""
        bid_up = self.bid is not None and self.high is not None and self.bid >= self.high
        offered_down = self.ask is not None and self.low is not None and self.ask <= self.low
        return self.announced or bid_up or offered_down

    def observe(self, signal: CmeLimits | CmeQuote | CmeLimitState) -> bool:
        """Take in a signal. True if the future has reached or left its limit."""
        was_at_limit = self.at_limit
        if isinstance(signal, CmeQuote):
            self.bid, self.ask = signal.bid, signal.ask
        elif isinstance(signal, CmeLimits):
            self.low = self.low if signal.low is None else signal.low
            self.high = self.high if signal.high is None else signal.high
        else:
            self.announced = signal.active
            if not signal.active:  # the announcement is newer than the last quote
                self.bid = self.ask = None
        if was_at_limit and not self.at_limit:
            self.left_limit = signal.ts
        return self.at_limit != was_at_limit


def month_of(contract: str) -> str:
    """The month letter and the last digit of the year: ESZ23 and ESZ3 are both Z3."""
    return contract.rstrip("0123456789")[-1] + contract[-1]


def usual_lead_month(trade_date: date) -> str:
    """CME's equity index futures roll on the Monday before the quarter's third Friday."""
    for year in (trade_date.year, trade_date.year + 1):
        for month, letter in _QUARTERS.items():
            fifteenth = date(year, month, 15)
            third_friday = fifteenth + timedelta(days=(4 - fifteenth.weekday()) % 7)
            if trade_date < third_friday - timedelta(days=4):
                return f"{letter}{year % 10}"
    raise AssertionError("next March is always ahead")
