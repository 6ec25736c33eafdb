"""Market-wide circuit breakers (Rule 5.22)."""

from datetime import date

from msgspec import Struct

from curbside.rulebook.settings import HaltRules
from curbside_schemas.control import TradingDay
from curbside_schemas.prices import CENT


class Declines(Struct):
    prior_close: int = 0
    # The deepest level reached on `reached_on`; reaching one uses up those before it.
    level: int = 0
    reached_on: date | None = None
    halt_ends: int = 0
    close_given: int = 0  # when `prior_close` came; kept under the `stale_input` correction
    # Under the `prior_close` correction, a trade date's own close waits here for the next one.
    todays_close: int = 0
    closed_on: date | None = None

    @property
    def reference(self) -> int:
        """Rule 5.22(a): the prior trading day's close. Today's stands in if there is no other."""
        return self.prior_close or self.todays_close

    def level_at(self, value: int, rules: HaltRules) -> int:
        """Each level is cut to the cent, and is reached at or below that figure."""
        return sum(
            0 < value <= self.reference * (100 - percent) // 100 // CENT * CENT
            for percent in rules.decline_percents
        )

    def reach(self, level: int, now: int, day: TradingDay, rules: HaltRules) -> bool:
        """Halt for a decline, unless it is outside its window or already used up."""
        used_up = self.level if self.reached_on == day.trade_date else 0
        if level <= used_up or not day.rth_opens <= now < day.ends:
            return False
        if level < 3 and now > day.decline_cutoff:
            return False
        self.level, self.reached_on = level, day.trade_date
        self.halt_ends = day.ends if level == 3 else now + rules.decline_halt
        return True

    def lapse(self, day: TradingDay, now: int) -> None:
        """A close sets the levels of one trade date. A day that ends before RTH has no close."""
        is_todays = is_todays_close(self.close_given, day)
        if day.rth_opens < day.ends <= now and not is_todays:
            self.prior_close = self.close_given = 0

    def review(self, day: TradingDay) -> None:
        if self.closed_on is not None and self.closed_on < day.trade_date:
            self.prior_close, self.close_given = self.todays_close, 0
            self.todays_close, self.closed_on = 0, None
        # Level 3 lasts to the end of the day, even if the day's hours change.
        if self.level == 3 and self.reached_on == day.trade_date:
            self.halt_ends = day.ends


def is_todays_close(given: int, day: TradingDay) -> bool:
    """A close that comes before the stock market's is the previous day's."""
    return given >= min(day.pm_expiry, day.ends)
