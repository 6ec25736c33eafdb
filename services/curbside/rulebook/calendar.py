"""The hours of a trading day (Rules 1.1, 5.1, 5.7)."""

from collections.abc import Iterator
from datetime import date, time

from curbside.rulebook.business_days import ONE_DAY, BusinessDays
from curbside.rulebook.editions import Rulebook
from curbside.rulebook.settings import RootRules, Rules
from curbside_schemas.control import RootHours, SessionHours, TradingDay, Window
from curbside_schemas.times import at_eastern, to_eastern


class Calendar:
    def __init__(self, rulebook: Rulebook, closed_by_desk: frozenset[date] = frozenset()) -> None:
        self._rulebook = rulebook
        self.days = BusinessDays(rulebook.latest, closed_by_desk)

    def trading_day(self, trade_date: date) -> TradingDay:
        return _DayBuilder(trade_date, self._rulebook.on(trade_date), self.days).build()

    def between(self, first: date, last: date) -> Iterator[TradingDay]:
        """The trading days from `first` to `last` inclusive."""
        day = self.days.after(first - ONE_DAY)
        while day <= last:
            yield self.trading_day(day)
            day = self.days.after(day)

    def day_at(self, ts: int) -> TradingDay:
        """The last trading day to have begun by `ts`."""
        day = self.trading_day(self.days.after(to_eastern(ts).date()))
        while day.begins > ts:
            day = self.trading_day(self.days.before(day.trade_date))
        return day


class _DayBuilder:
    def __init__(self, trade_date: date, rules: Rules, days: BusinessDays) -> None:
        self.date = trade_date
        self.rules = rules
        self.hours = rules.hours
        self.days = days
        self.early = days.closes_early(trade_date)
        self.previous = days.before(trade_date)
        self.gth: list[SessionHours] = []
        self.gth_index_values: list[Window] = []
        self.holiday_cancels: list[Window] = []

    def build(self) -> TradingDay:
        for offset in range(1, (self.date - self.previous).days):
            self._add_closed_day(self.previous + offset * ONE_DAY)
        self._add_gth(self.date, self.hours.gth_closes)
        roots = {name: self._root_hours(root) for name, root in self.rules.roots.items()}
        halts = self.rules.halts
        return TradingDay(
            trade_date=self.date,
            begins=min(self.gth[0].queues, self._at(self.hours.rth_entry)),
            rth_opens=self._at(self.hours.rth_opens),
            decline_cutoff=self._at(
                halts.decline_cutoff_early if self.early else halts.decline_cutoff
            ),
            pm_expiry=self._rth_close(late=False),
            claims_until=at_eastern(self._next_open_day(), self.rules.errors.catastrophic_deadline),
            settled_before=self.days.last_expiry_settled_on(self.previous),
            settles_today=self.days.last_expiry_settled_on(self.date),
            settles_next=self.days.last_expiry_settled_on(self.days.after(self.date)),
            roots=roots,
        )

    def _next_open_day(self) -> date:
        """Rule 6.5(d)(2): a domestic holiday counts, since GTH is open on it."""
        day = self.date + ONE_DAY
        while not self.days.is_open(day):
            if self.hours.holiday_gth and self.days.is_domestic_holiday(day):
                break
            day += ONE_DAY
        return day

    def _add_closed_day(self, day: date) -> None:
        """Rule 5.1(e)(1): the GTH that leads into a domestic holiday has the next trade date."""
        if day in self.rules.gth_only_days:
            self._add_gth(day, self.hours.gth_closes)
        elif self.hours.holiday_gth and self.days.is_domestic_holiday(day):
            self._add_gth(day, self.hours.holiday_gth_closes)
            until = at_eastern(day, self.hours.holiday_cancels_until)
            self.holiday_cancels.append(Window(at_eastern(day, time()), until))

    def _add_gth(self, day: date, closes: time) -> None:
        after_holiday = self.days.is_holiday(day - ONE_DAY) and day.weekday() > 0
        opening = self.hours.gth_opens_after_holiday if after_holiday else self.hours.gth_opens
        opens = self._overnight(day, opening)
        queues = min(self._overnight(day, self.hours.gth_entry), opens)
        self.gth.append(SessionHours("gth", queues, opens, at_eastern(day, closes)))
        # Rule 5.1(c)(3): to the ordinary closing time, even on a holiday.
        values_from = at_eastern(day, self.hours.gth_index_values_from)
        self.gth_index_values.append(Window(values_from, at_eastern(day, self.hours.gth_closes)))

    def _root_hours(self, root: RootRules) -> RootHours:
        all_sessions = root.sessions == "all"
        opens, closes = self._at(self.hours.rth_opens), self._rth_close(root.late_close)
        queues = self.gth[-1].closes if all_sessions else self._at(self.hours.rth_entry)
        sessions = [
            *(self.gth if all_sessions else ()),
            SessionHours("rth", queues, opens, closes, trigger="underlying"),
        ]
        if all_sessions and self.hours.curb and not self.early:
            sessions.append(SessionHours("curb", closes, closes, self._at(self.hours.curb_closes)))
        ends = sessions[-1].closes
        return RootHours(
            sessions=tuple(sessions),
            late_cancels=(*self.holiday_cancels, Window(ends, self._at(self.hours.cancels_until))),
            index_values=(
                *(self.gth_index_values if root.gth_index_values else ()),
                Window(opens, closes),
            ),
            rth_closes=closes,
            day_ends=ends,
        )

    def _rth_close(self, late: bool) -> int:
        if self.early:
            return self._at(self.hours.early_closes_late if late else self.hours.early_closes)
        return self._at(self.hours.rth_closes_late if late else self.hours.rth_closes)

    def _overnight(self, day: date, clock: time) -> int:
        """A time in the GTH that ends on `day`. One later than its close is the evening before."""
        if clock > self.hours.gth_closes:
            return at_eastern(day - ONE_DAY, clock)
        return at_eastern(day, clock)

    def _at(self, clock: time) -> int:
        return at_eastern(self.date, clock)
