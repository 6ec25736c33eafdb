"""When a recording's roots trade, so that its records can be put where they count."""

from functools import lru_cache
from typing import Final

from curbside.rulebook.calendar import Calendar
from curbside.rulebook.editions import Rulebook
from curbside.tools.market.roots import closes_late
from curbside_schemas.control import SessionHours, TradingDay

# A root that has yet to be listed will have the hours of one of these.
_USUAL: Final = "Z.1600"
_LATE: Final = "Z.1615"


class Hours:
    def __init__(self, rulebook: Rulebook) -> None:
        stand_ins = {_USUAL: {"late_close": False}, _LATE: {"late_close": True}}
        self._calendar = Calendar(rulebook.with_layer({"roots": stand_ins}))
        self._days: tuple[TradingDay, TradingDay] | None = None
        self.ends_trading = lru_cache(maxsize=1 << 12)(self._ends_trading)

    def session_at(self, root: str, ts: int) -> SessionHours | None:
        """The session that a root is queuing for or trading in."""
        for hours in _sessions(self._days_at(ts)[0], root):
            if hours.queues <= ts < hours.closes:
                return hours
        return None

    def day_begins(self, ts: int) -> int:
        return self._days_at(ts)[0].begins

    def next_opening(self, root: str, ts: int) -> int:
        openings = [hours.opens for day in self._days_at(ts) for hours in _sessions(day, root)]
        return min(opens for opens in openings if opens > ts)

    def _ends_trading(self, root: str, ts: int) -> bool:
        """Whether a root's series, or those that expire today, stop trading at this instant."""
        day = self._days_at(ts)[0]
        sessions = _sessions(day, root)
        carries_on = any(hours.opens == ts for hours in sessions)
        return not carries_on and ts in (day.pm_expiry, *[hours.closes for hours in sessions])

    def _days_at(self, ts: int) -> tuple[TradingDay, TradingDay]:
        """The trading day that has begun by then, and the next."""
        if self._days is None or not self._days[0].begins <= ts < self._days[1].begins:
            today = self._calendar.day_at(ts)
            self._days = (
                today,
                self._calendar.trading_day(self._calendar.days.after(today.trade_date)),
            )
        return self._days


def _sessions(day: TradingDay, root: str) -> tuple[SessionHours, ...]:
    if root not in day.roots:
        root = _LATE if closes_late(root) else _USUAL
    return day.roots[root].sessions
