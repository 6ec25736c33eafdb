"""Which days the exchange is open (Rule 5.1(e)). The dates are the NYSE's."""

from datetime import date, timedelta
from functools import cache
from typing import Final

from curbside.rulebook.settings import Rules

ONE_DAY: Final = timedelta(days=1)
_MONDAY: Final = 0
_FRIDAY: Final = 4
_DOMESTIC: Final = (
    "Martin Luther King",
    "Washington",
    "Memorial",
    "Juneteenth",
    "Independence",
    "Labor",
    "Thanksgiving",
)


@cache
def _nyse_days(year: int, category: str) -> dict[date, str]:
    import holidays  # slow to import, and only the scheduler needs it

    days = holidays.financial_holidays("NYSE", years=year, categories=category, language="en_US")
    return dict(days)


class BusinessDays:
    """The NYSE's days, less those that the configuration or the desk has closed."""

    def __init__(self, rules: Rules, closed_by_desk: frozenset[date] = frozenset()) -> None:
        self._closed = rules.closed_days | rules.gth_only_days | closed_by_desk
        self._early = rules.early_close_days

    def is_open(self, day: date) -> bool:
        return day.weekday() <= _FRIDAY and not self.is_holiday(day) and day not in self._closed

    def is_holiday(self, day: date) -> bool:
        return day in _nyse_days(day.year, "public")

    def is_domestic_holiday(self, day: date) -> bool:
        name = _nyse_days(day.year, "public").get(day, "")
        return name.startswith(_DOMESTIC) and day not in self._closed

    def closes_early(self, day: date) -> bool:
        return day in self._early or day in _nyse_days(day.year, "half_day")

    def after(self, day: date) -> date:
        return self._step(day, ONE_DAY)

    def before(self, day: date) -> date:
        return self._step(day, -ONE_DAY)

    def _step(self, day: date, step: timedelta) -> date:
        day += step
        while not self.is_open(day):
            day += step
        return day

    def last_expiry_settled_on(self, trade_date: date) -> date:
        """Rule 4.22(c): an expiry on a holiday moves to the day before, but a Monday's after."""
        day = trade_date
        while not self.is_open(day + ONE_DAY) and (day + ONE_DAY).weekday() != _MONDAY:
            day += ONE_DAY
        return day
