"""The scheduler's state machine. It keeps the timetable a whole trading day ahead."""

from datetime import date
from functools import reduce

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from curbside.core.machine import Machine
from curbside.errors import ConfigError
from curbside.rulebook import reasons
from curbside.rulebook.calendar import Calendar
from curbside.rulebook.editions import Layer, Rulebook
from curbside.scheduler.changes import changed_day, is_due
from curbside_schemas.control import (
    Determination,
    ExchangeClock,
    Horizon,
    RulesInForce,
    Start,
    Timetable,
    TradingDay,
)
from curbside_schemas.inputs import (
    CalendarChange,
    CloseDay,
    DelayCurb,
    DelayOpening,
    ListRoots,
    RuleChange,
    ShortenSession,
)
from curbside_schemas.times import NEVER, to_eastern
from curbside_schemas.values import Message, Record


class _State(Struct):
    layers: list[Layer] = field(default_factory=list)
    days: list[TradingDay] = field(default_factory=list)
    closed: list[date] = field(default_factory=list)
    changes: list[CalendarChange] = field(default_factory=list)
    clock_set: int = 0
    horizons: bool = False
    # A clock that has been set beyond the timetable, and is not yet passed on.
    held_clock: ExchangeClock | None = None


class Scheduler(Machine):
    def __init__(self) -> None:
        self._state = _State()
        self._rulebook: Rulebook | None = None

    def next_due(self) -> int:
        return self._state.days[-1].begins if self._state.days else NEVER

    def apply(self, record: Message) -> list[Message]:
        assert isinstance(record, Record)
        state, had_horizons = self._state, self._state.horizons
        if isinstance(record, ExchangeClock) and self._is_new(record):
            state.horizons |= record.horizons
            if not state.horizons:  # as release 0.1.0 did, the clock goes first
                return [record, *self._act_on(record)]
            state.held_clock = replace(record)
        out = self._act_on(record)
        if not (state.horizons and state.days):
            return out
        timetables = [each for each in out if isinstance(each, Timetable)]
        if timetables or not had_horizons:
            last = timetables[-1] if timetables else record
            out.append(Horizon(last.ts, _end_of(state.days[-1]), number=last.number))
        return out + self._release_clock()

    def _release_clock(self) -> list[Message]:
        """A clock goes last, after the timetable of every day that it jumps over."""
        clock = self._state.held_clock
        if clock is None or clock.exchange_ns >= self.next_due():
            return []
        self._state.held_clock = None
        return [clock]

    def _act_on(self, record: Record) -> list[Message]:
        out: list[Message] = []
        while (due := self.next_due()) <= record.ts:
            today = self._state.days[-1]
            self._state.changes = [
                change for change in self._state.changes if change.ts >= self._state.days[0].begins
            ]
            out.append(self._publish(due, today.trade_date))
        if self._rulebook is None:
            if isinstance(record, Start):
                out += self._start(record)
        elif isinstance(record, RuleChange):
            out += self._change_rules(self._rulebook, record)
        elif isinstance(record, ListRoots):
            out += self._list_roots(self._rulebook, record)
        elif isinstance(record, CalendarChange):
            out += self._change_calendar(record)
        return out

    def _is_new(self, clock: ExchangeClock) -> bool:
        """The scheduler reads what it writes to `signals`, and must not pass a clock on twice."""
        if clock.wall_ns <= self._state.clock_set:
            return False
        self._state.clock_set = clock.wall_ns
        return True

    def _start(self, start: Start) -> list[Message]:
        self._adopt(Rulebook(start.layers))
        today = self._calendar().day_at(start.ts).trade_date
        return [RulesInForce(start.ts, start.layers), self._publish(start.ts, today)]

    def _change_rules(self, rulebook: Rulebook, change: RuleChange) -> list[Message]:
        # Firms' settings are private, and a determination is published.
        text = f"The rulebook has changed, under: {', '.join(sorted(change.settings))}."
        return self._lay_over(rulebook, change.settings, change, text)

    def _list_roots(self, rulebook: Rulebook, request: ListRoots) -> list[Message]:
        known = rulebook.latest.roots
        new = {name: table for name, table in request.roots.items() if name not in known}
        if not new:
            return [_determination(request, "Each of those roots is listed already.")]
        return self._lay_over(rulebook, {"roots": new}, request, f"Now listed: {', '.join(new)}.")

    def _lay_over(
        self, rulebook: Rulebook, settings: Layer, change: Record, announcement: str
    ) -> list[Message]:
        try:
            changed = rulebook.with_change(settings)
        except ConfigError as error:
            return [reasons.BAD_RULE_CHANGE.about(problem=error).refusing(change)]
        today = self._state.days[0].trade_date
        if not Calendar(changed).days.is_open(today):
            problem = f"{today} has begun; end it with close_day"
            return [reasons.BAD_RULE_CHANGE.about(problem=problem).refusing(change)]
        self._adopt(changed)
        return [
            RulesInForce(change.ts, changed.layers, number=change.number),
            self._publish(change.ts, today, change.number),
            _determination(change, announcement),
        ]

    def _change_calendar(self, change: CalendarChange) -> list[Message]:
        state = self._state
        today = state.days[0].trade_date
        root = getattr(change, "root", None)
        if root is not None and root not in state.days[0].roots:
            return [reasons.UNKNOWN_ROOT.about(root=root).refusing(change)]
        done, problem = _describe(change)
        refusal = reasons.BAD_CALENDAR_CHANGE.about(problem=problem).refusing(change)
        if isinstance(change, CloseDay) and change.trade_date > today:
            if not self._calendar().days.is_open(change.trade_date):
                return [refusal]
            state.closed.append(change.trade_date)
        elif any(changed_day(day, change) != day for day in state.days):
            state.changes.append(change)
        elif isinstance(change, DelayOpening) and self._may_be_waiting(change):
            return [replace(_determination(change, done), opens_at=change.opens_at)]
        else:
            return [refusal]
        return [self._publish(change.ts, today, change.number), _determination(change, done)]

    def _may_be_waiting(self, change: DelayOpening) -> bool:
        assert self._rulebook is not None
        corrected = "delay_waiting_rotation" in self._rulebook.latest.corrections
        return corrected and is_due(self._state.days[0], change)

    def _publish(self, ts: int, today: date, number: int = 0) -> Timetable:
        calendar = self._calendar()
        self._state.days = [
            reduce(changed_day, self._state.changes, calendar.trading_day(trade_date))
            for trade_date in (today, calendar.days.after(today))
        ]
        if self.next_due() <= ts:  # new hours have brought the next day's start into the past
            return self._publish(ts, self._state.days[-1].trade_date, number)
        return Timetable(ts, self._state.days, number=number)

    def _adopt(self, rulebook: Rulebook) -> None:
        self._rulebook = rulebook
        self._state.layers = rulebook.layers

    def _calendar(self) -> Calendar:
        assert self._rulebook is not None
        return Calendar(self._rulebook, frozenset(self._state.closed))

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode(self._state)

    def restore(self, saved: bytes) -> None:
        self._state = msgspec.msgpack.decode(saved, type=_State)
        self._rulebook = Rulebook(self._state.layers) if self._state.layers else None


def _end_of(day: TradingDay) -> int:
    """When the last thing that the day allows is over."""
    cancels = [window.ends for hours in day.roots.values() for window in hours.late_cancels]
    return max(day.begins, day.ends, *cancels)


def _determination(record: Record, text: str) -> Determination:
    action, root = str(record.__struct_config__.tag), getattr(record, "root", None)
    return Determination(record.ts, action, root, text, number=record.number)


def _describe(change: CalendarChange) -> tuple[str, str]:
    """What to announce if a change is made, and what to tell the desk if it cannot be."""
    if isinstance(change, DelayCurb):
        return (
            f"Curb opens late, by auction, at {_clock(change.opens_at)}.",
            "Give an opens_at within the hours of a Curb session that has yet to open",
        )
    if isinstance(change, DelayOpening):
        return (
            f"{change.root} opens at {_clock(change.opens_at)}.",
            f"Give an opens_at within the hours of a {change.root} session that has yet to open",
        )
    if isinstance(change, ShortenSession):
        return (
            f"{change.session.upper()} closes at {_clock(change.closes_at)}.",
            "Give a closes_at that is not past, within that session on this or the next trade date",
        )
    return (
        f"The exchange is closed for trade date {change.trade_date}.",
        "Give a trade_date that is a trading day and has not ended",
    )


def _clock(ts: int) -> str:
    return f"{to_eastern(ts):%Y-%m-%d %H:%M:%S}"
