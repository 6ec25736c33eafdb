"""The live gateway. HTTP and FIX hand it requests; it logs them and brings back the answers."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import aclosing
from typing import Final

from curbside.core.monitoring.probe import Probe
from curbside.errors import LogUnavailable
from curbside.gateway.arrivals import Arrivals
from curbside.gateway.fencing import Tenure
from curbside.gateway.intake import Intake
from curbside.gateway.log_setup import LogSetup, check_setup, with_horizons
from curbside.gateway.lookup import look_up
from curbside.gateway.refusals import Refused, Unanswered, Unavailable
from curbside.gateway.state import GatewayState
from curbside.gateway.submission import Answer, Submission
from curbside.log.base import Log
from curbside.log.runner import RECORDS_PER_FRAME
from curbside.log.service import IDLE_SECONDS, RECORDS_PER_SNAPSHOT, keep_running
from curbside.log.tasks import Aside, run_together
from curbside.rulebook.editions import Rulebook
from curbside_schemas import control
from curbside_schemas.frames import GATEWAY, SIGNALS, Stream
from curbside_schemas.values import Message, Record

__all__ = ["ANSWER_SECONDS", "NOT_IN_TIME", "GatewayService", "LogSetup"]

ANSWER_SECONDS: Final = 10.0
NOT_IN_TIME: Final = "the matcher has not answered in time; send it again"
_DRAIN_SECONDS: Final = 3.0


class GatewayService:
    def __init__(
        self,
        log: Log,
        setup: LogSetup,
        probe: Probe,
        wall_clock: Callable[[], int] = time.time_ns,
        records_per_snapshot: int = RECORDS_PER_SNAPSHOT,
    ) -> None:
        self.log = log
        self.probe = probe
        self.wall_clock = wall_clock
        self.state = GatewayState(log.units)
        # Waits, for at most so many seconds, until a recording has caught up with the clock.
        self.wait_for_market: Callable[[float], Awaitable[None]] | None = None
        self.arrivals: Arrivals | None = None
        self._opens_with_jump = False
        self._setup = setup
        self._records_per_snapshot = records_per_snapshot
        self._tenure: Tenure | None = None
        self._intake: Intake | None = None

    @property
    def clock_time(self) -> int:
        """What the exchange's clock reads, as near as this process can tell it."""
        return max(self.state.signals.clock.at(self.wall_clock()), self.state.signals.now)

    @property
    def now(self) -> int:
        """The time that a request would be given. Unlike the clock, it waits at the horizon."""
        signals = self.state.signals
        return max(min(self.clock_time, signals.horizon), signals.now)

    @property
    def rulebook(self) -> Rulebook:
        if self.state.router.rulebook is None:
            raise Unavailable("the exchange is starting; try again")
        return self.state.router.rulebook

    def send(self, record: Record, sender: str = "", key: str | None = None) -> Submission:
        """Queue an input. Inputs reach the log in the order of these calls.

        One that comes again with the same sender and key is not logged a second time.
        """
        if self._intake is None or not self.probe.ready:
            raise Unavailable(
                "the gateway is starting, stopping or cut off from the log; try again"
            )
        submission = Submission(record, sender, key)
        self._intake.put(submission)
        return submission

    async def answer(self, submission: Submission) -> Answer:
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                outcome = await submission.ended()
                if isinstance(outcome, control.Request):
                    one_will_do = self.state.router.route(submission.record) == [SIGNALS]
                    return await look_up(self.log, outcome, one_will_do)
        except TimeoutError:
            raise Unanswered(NOT_IN_TIME) from None
        except LogUnavailable:
            raise Unanswered("the log cannot be read just now; send it again") from None
        if isinstance(outcome, Refused):
            raise outcome
        return outcome

    async def submit(self, record: Record, sender: str = "", key: str | None = None) -> Answer:
        return await self.answer(self.send(record, sender, key))

    async def all_read_back(self) -> None:
        """Wait until every submission that has a number by now is durable, or has ended."""
        if self._intake is not None:
            await self._intake.all_read_back()

    async def wait_until_logged(self) -> None:
        """As `all_read_back`, but also for the requests that are still queued for a number."""
        if self._intake is not None:
            await self._intake.wait_until_logged()

    async def prove_current(self) -> None:
        """Returns only if no successor had begun by now, so that `state` lacks no request."""
        if self._intake is None or isinstance(await self._intake.ask_for_proof().ended(), Refused):
            raise LogUnavailable("the gateway is recovering from the log")

    async def run(self, stop: asyncio.Event) -> None:
        await keep_running(lambda: self._attempt(stop), self.probe, stop)

    async def _attempt(self, stop: asyncio.Event) -> None:
        if self._tenure is None:  # a gateway that is going to refuse must not fence one that runs
            await check_setup(self.log, self._setup)
        else:
            await self._tenure.look_for_successor()
        again = None if self._tenure is None else self._tenure.epoch
        async with aclosing(await self.log.claim([GATEWAY], again)) as writer:
            self._tenure = tenure = Tenure(self.log, writer)
            state = GatewayState(self.log.units)
            self.probe.log.info("recovering", snapshot=await state.restore(self.log))
            saved_at = state.router.number
            await tenure.fence(state.sent)
            await state.catch_up(self.log, tenure)
            intake, done = Intake(state, tenure, self.probe), asyncio.Event()
            await run_together(tenure.watch(done), self._serve(state, intake, saved_at, stop, done))
            await state.save(self.log)

    async def _serve(
        self,
        state: GatewayState,
        intake: Intake,
        saved_at: int,
        stop: asyncio.Event,
        done: asyncio.Event,
    ) -> None:
        await self._finish_recovery(state, intake)
        # As after a replay, which saves no snapshot of ours.
        if state.router.number - saved_at >= self._records_per_snapshot:
            await state.save(self.log)
        self.state, self._intake = state, intake
        try:
            await run_together(
                self._write(intake, stop, done),
                self._follow_signals(done),
                *[self._follow_events(unit, intake, done) for unit in range(self.log.units)],
            )
        finally:
            self._intake, self.probe.ready = None, False
            intake.abandon()

    async def _finish_recovery(self, state: GatewayState, intake: Intake) -> None:
        if state.start is None:
            await intake.write({SIGNALS: self._setup.first_records(self.log, self.wall_clock())})
        else:
            self._setup.check_configuration(state.start)
            if not state.signals.has_clock:
                reached = max(sequencer.now for sequencer in (state.signals, *state.events))
                clock = self._setup.first_clock(reached, self.wall_clock())
                self._opens_with_jump = clock.exchange_ns > reached
                await intake.write({SIGNALS: [clock]})
            elif not state.signals.clock.horizons:
                await intake.write({SIGNALS: [with_horizons(state.signals.clock)]})
        if state.router.rulebook is not None:  # without one, nothing has been routed
            for stream, record in state.half_sent():
                await intake.write({stream: [record]})

    async def _write(self, intake: Intake, stop: asyncio.Event, done: asyncio.Event) -> None:
        while not stop.is_set() and not await self._has_begun():
            await asyncio.sleep(0.05)
            await intake.flush()
        saved_at = self.state.router.number
        async with Aside() as aside:
            while not stop.is_set():
                self.probe.become_ready(inputs=self.state.router.number)
                await intake.gather(IDLE_SECONDS)
                self.probe.records.inc(await intake.flush())
                self.probe.lag.set(intake.in_flight)
                number = self.state.router.number
                if number - saved_at >= self._records_per_snapshot and aside.is_free:
                    saved_at = number
                    aside.start(self.state.save(self.log))
            self.probe.ready = False
            await _drain(intake)
        done.set()

    async def _has_begun(self) -> bool:
        """No order may reach a matcher ahead of its rulebook and timetable."""
        if self.state.timetable is None or not self.state.signals.has_clock:
            return False
        if self._opens_with_jump and self.state.clock_is_pending:
            return False
        for unit in range(self.log.units):
            async with aclosing(self.log.entries(Stream("journal", unit))) as frames:
                async for stored in frames:
                    if any(isinstance(r, control.Timetable) for r in stored.frame.records):
                        break
                else:
                    return False
        return True

    async def _follow_events(self, unit: int, intake: Intake, done: asyncio.Event) -> None:
        """An input's events are appended together, but may run on past the end of a full frame."""
        state = self.state
        reader = await self.log.reader(Stream("events", unit), state.events[unit].offset)
        events: list[Message] = []
        async with aclosing(reader):
            while not done.is_set():
                for stored in await reader.poll(IDLE_SECONDS):
                    events += state.read_events(unit, stored)
                    if len(stored.frame.records) < RECORDS_PER_FRAME:
                        intake.hear(events)
                        events = []
                if events and not await reader.lag():
                    intake.hear(events)
                    events = []

    async def _follow_signals(self, done: asyncio.Event) -> None:
        state = self.state
        async with aclosing(await self.log.reader(SIGNALS, state.signals.offset)) as reader:
            while not done.is_set():
                for stored in await reader.poll(IDLE_SECONDS):
                    state.read_signals(stored)


async def _drain(intake: Intake) -> None:
    loop = asyncio.get_running_loop()
    deadline = loop.time() + _DRAIN_SECONDS
    while intake.in_flight and loop.time() < deadline:
        await intake.flush()
        await asyncio.sleep(0.01)
