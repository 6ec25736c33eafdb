"""How a gateway begins a log or takes one up, and the reasons for which it may refuse to."""

from contextlib import aclosing
from typing import NamedTuple

from curbside.errors import ConfigError
from curbside.log.base import Log
from curbside.log.seek import last_seq, messages_after
from curbside.log.sequencer import Sequencer
from curbside.rulebook.config import load_rulebook
from curbside.rulebook.editions import Rulebook
from curbside_schemas.control import ExchangeClock, Start
from curbside_schemas.events import Event
from curbside_schemas.frames import SIGNALS, Stream
from curbside_schemas.times import format_time
from curbside_schemas.values import Message


class LogSetup(NamedTuple):
    """How to begin an empty log. One that has begun keeps its own rulebook and clock."""

    rulebook: Rulebook | None = None
    start_at: int | None = None
    speed: float = 1.0
    recording_begins: int = 0  # with no `start_at`, the clock starts no earlier

    def first_records(self, log: Log, wall_ns: int) -> list[Message]:
        rulebook = self.rulebook or load_rulebook()
        if rulebook.latest.units != log.units:
            raise ConfigError(f"{log.url} was made with units = {log.units}")
        start_at = self.start_at or self.recording_begins or wall_ns
        clock = ExchangeClock(0, wall_ns, start_at, self.speed, horizons=True)
        return [clock, Start(0, rulebook.layers, outlooks=True)]

    def first_clock(self, reached: int, wall_ns: int) -> ExchangeClock:
        """A replayed log goes live where it stopped, so that its orders are still there."""
        start_at = self.start_at or max(reached, self.recording_begins)
        if start_at < reached:
            raise ConfigError(
                f"--start-at: the log has already reached {format_time(reached)}; "
                "give a later time, or none"
            )
        return ExchangeClock(0, wall_ns, start_at, self.speed, horizons=True)

    def check_configuration(self, start: Start) -> None:
        if self.rulebook is not None and self.rulebook.layers[-1] != start.layers[-1]:
            raise ConfigError(
                "the log was begun under another configuration, and keeps its own; leave out "
                "--config, and make changes with `curbside desk rule-change`"
            )


def with_horizons(clock: ExchangeClock) -> ExchangeClock:
    """The clock of a log from release 0.1.0, set anew so that timers keep their due times."""
    wall_ns = clock.wall_ns + 1  # or readers would ignore it
    return ExchangeClock(0, wall_ns, clock.at(wall_ns), clock.speed, horizons=True)


async def check_setup(log: Log, setup: LogSetup) -> None:
    """Raises `ConfigError` if a gateway would refuse this log. It claims and writes nothing."""
    signals, start = Sequencer(), None
    async with aclosing(log.entries(SIGNALS)) as frames:
        async for stored in frames:
            records = signals.take(stored)
            start = start or next((each for each in records if isinstance(each, Start)), None)
            if start is not None and (signals.has_clock or setup.start_at is None):
                break
    if start is None:
        setup.first_records(log, 0)
        return
    setup.check_configuration(start)
    if setup.start_at is not None and not signals.has_clock:
        times = [await _last_event_time(log, unit) for unit in range(log.units)]
        setup.first_clock(max(signals.now, *times), 0)


async def _last_event_time(log: Log, unit: int) -> int:
    stream, reached = Stream("events", unit), 0
    before_last = max(await last_seq(log, stream) - 1, 0)
    async with aclosing(messages_after(log, stream, before_last, follow=False)) as batches:
        async for batch in batches:
            if batch and isinstance(last := batch[-1], Event):
                reached = last.ts
    return reached
