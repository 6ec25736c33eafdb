"""Follows the rulebook and the calendar through a run, for the terms of each contract."""

from contextlib import suppress
from datetime import date

from curbside.errors import ConfigError
from curbside.rulebook.business_days import ONE_DAY, BusinessDays
from curbside.rulebook.calendar import Calendar
from curbside.rulebook.editions import Rulebook
from curbside.rulebook.settings import RootRules
from curbside_schemas import control, events, inputs
from curbside_schemas.osi import root_of
from curbside_schemas.times import at_eastern, to_eastern

Change = inputs.RuleChange | inputs.ListRoots | inputs.CloseDay


class Terms:
    """Resolving a rulebook is slow, so changes wait until something is asked."""

    def __init__(self) -> None:
        self._published: control.Start | control.RulesInForce | None = None
        self._changes: list[Change] = []
        self._rulebook: Rulebook | None = None
        self._closed_by_desk: frozenset[date] = frozenset()

    def publish(self, record: control.Start | control.RulesInForce) -> None:
        self._published, self._rulebook = record, None

    def change(self, record: Change) -> None:
        self._changes.append(record)

    def refuse(self, event: events.Rejected) -> None:
        if event.firm is None:
            self._changes = [each for each in self._changes if each.number != event.cause]

    @property
    def rulebook(self) -> Rulebook:
        if self._rulebook is None:
            assert self._published is not None, "a run begins with its Start record"
            self._rulebook = Rulebook(self._published.layers)
        while self._changes:
            with suppress(ConfigError):  # the scheduler refuses it too
                self._rulebook = self._changed(self._rulebook, self._changes.pop(0))
        return self._rulebook

    def _changed(self, rulebook: Rulebook, change: Change) -> Rulebook:
        if isinstance(change, inputs.RuleChange):
            return rulebook.with_change(change.settings)
        if isinstance(change, inputs.ListRoots):
            known = rulebook.latest.roots
            new = {name: table for name, table in change.roots.items() if name not in known}
            return rulebook.with_change({"roots": new})
        today = Calendar(rulebook, self._closed_by_desk).day_at(change.ts).trade_date
        if change.trade_date > today:
            self._closed_by_desk |= {change.trade_date}
        return rulebook

    def root(self, symbol: str) -> RootRules:
        return self.rulebook.latest.roots[root_of(symbol)]

    def _days(self) -> BusinessDays:
        return BusinessDays(self.rulebook.latest, self._closed_by_desk)

    def settlement_day(self, expiry: date) -> date:
        """Rule 4.22(c): an expiry on a holiday moves."""
        days = self._days()
        day = days.before(expiry + ONE_DAY)
        return day if days.last_expiry_settled_on(day) >= expiry else days.after(day)

    def stocks_open(self, day: date) -> int:
        return at_eastern(day, self.rulebook.on(day).hours.rth_opens)

    def stocks_close(self, day: date) -> int:
        hours, is_early = self.rulebook.on(day).hours, self._days().closes_early(day)
        return at_eastern(day, hours.early_closes if is_early else hours.rth_closes)

    def last_close(self, ts: int) -> date:
        """The last day whose stock market had closed by `ts`."""
        days, today = self._days(), to_eastern(ts).date()
        has_closed = days.is_open(today) and ts >= self.stocks_close(today)
        return today if has_closed else days.before(today)

    def next_close(self, ts: int) -> date:
        """The first day whose stock market closes at `ts` or later."""
        return self._days().after(self.last_close(ts - 1))
