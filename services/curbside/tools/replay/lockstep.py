"""Steps all the services in one fixed order, so that equal input gives byte-equal output."""

from collections.abc import Callable
from typing import Any, cast

from curbside import topology
from curbside.gateway.machine import Gateway
from curbside.log.runner import Runner
from curbside.matcher.machine import Matcher
from curbside.matcher.unit import Unit
from curbside.rulebook.editions import Rulebook
from curbside.tools.replay.staging import Staging
from curbside_schemas.control import Start, Tick
from curbside_schemas.frames import CLOCK, GATEWAY, SIGNALS
from curbside_schemas.values import Message, Record


class Lockstep:
    """The whole exchange, with no I/O. Each record runs to its last effect before the next.

    What it produces gathers in `events`, `feed` and `depth` and, if there is one, in `staging`.
    """

    def __init__(self, units: int, publishes: bool) -> None:
        self.gateway = Gateway(units)
        self.scheduler = Runner(topology.scheduler(units))
        self.halts = Runner(topology.halts(units))
        self.matchers = [Runner(topology.matcher(unit)) for unit in range(units)]
        self.publishers = [Runner(topology.publisher(unit)) for unit in range(units) if publishes]
        self.staging: Staging | None = None
        self.events: list[Message] = []
        self.feed: list[Message] = []
        self.watch: Callable[[Unit, list[Message]], list[Any]] | None = None  # makes `depth`
        self.depth: list[Any] = []
        self.now = 0
        self._signals_due = 0

    @property
    def runners(self) -> list[Runner]:
        return [self.scheduler, self.halts, *self.matchers, *self.publishers]

    def start(self, rulebook: Rulebook, ts: int) -> None:
        self.submit(Start(ts, rulebook.layers, outlooks=True))

    def submit(self, record: Record) -> str | None:
        """Apply an input, after whatever the clock does up to and at its time.

        Returns the reason if it was market data for which the exchange had no use.
        """
        self.fire_timers(record.ts)
        passed_over = None
        for stream in self.gateway.admit(record):
            if stream is SIGNALS:
                self._signal(GATEWAY, record)
                passed_over = self.halts.machine.passed_over
            else:
                self._journal(stream[1], GATEWAY, record)
                passed_over = self.matchers[stream[1]].machine.passed_over
        return passed_over

    def run_until(self, ts: int) -> None:
        if ts > self.now:
            self.fire_timers(ts)
            self._tick(ts, True)

    def fire_timers(self, until: int) -> None:
        while (due := self.next_due()) <= until:
            self._tick(due, False)
        self.now = until

    def next_due(self) -> int:
        due = self._signals_due
        for matcher in self.matchers:
            due = min(due, matcher.machine.next_due())
        return due

    def _tick(self, ts: int, everyone: bool) -> None:
        for unit, matcher in enumerate(self.matchers):
            if everyone or matcher.machine.next_due() <= ts:
                self._journal(unit, CLOCK, Tick(ts))
        if everyone or self._refresh_signals_due() <= ts:
            self._signal(CLOCK, Tick(ts))

    def _refresh_signals_due(self) -> int:
        due = min(self.scheduler.machine.next_due(), self.halts.machine.next_due())
        self._signals_due = due
        return due

    def _signal(self, source: str, first: Message) -> None:
        """The scheduler's output goes back onto `signals`, behind the record that caused it."""
        queue = [(source, first)]
        for source, record in queue:
            if self.staging is not None:
                self.staging.add(SIGNALS, source, [record])
            self.gateway.apply(record)
            for runner in (self.scheduler, self.halts):
                for output in runner.step(record):
                    if SIGNALS in runner.service.writes:
                        queue.append((runner.service.name, output))
                    for unit in range(len(self.matchers)):
                        self._journal(unit, runner.service.name, output)
        self._refresh_signals_due()

    def _journal(self, unit: int, source: str, record: Message) -> None:
        matcher = self.matchers[unit]
        events = matcher.step(record)
        if self.staging is not None:
            self.staging.add(matcher.service.reads, source, [record])
            self.staging.add(matcher.service.writes[0], matcher.service.name, events)
        self.follow(unit, events)

    def follow(self, unit: int, events: list[Message]) -> None:
        """Pass a unit's events to those that read them."""
        self.events += events
        if self.watch is not None:
            self.depth += self.watch(cast(Matcher, self.matchers[unit].machine).unit, events)
        if len(self.matchers) > 1:
            for event in events:
                self.gateway.apply(event)
        if self.publishers:
            publisher = self.publishers[unit]
            for event in events:
                messages = publisher.step(event)
                self.feed += messages
                if self.staging is not None:
                    self.staging.add(publisher.service.writes[0], publisher.service.name, messages)
