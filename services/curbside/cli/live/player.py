"""Plays a recording through the gateway as the exchange's clock reaches each record.

A live record takes the time at which it is appended, so one that is sent late could meet an order
that came after it. The player therefore skips whatever is overdue: after a restart, when the desk
moves the clock, and when it cannot keep up. Of skipped records it puts up those that still stand,
such as each series' last quote of this session. A skipped trade is never played.
"""

import asyncio
import time
from contextlib import suppress
from functools import partial
from typing import Final

from curbside.cli.live.background import in_background, unless_stopped
from curbside.cli.live.commentary import Commentary
from curbside.cli.live.recording import Recording
from curbside.cli.live.sender import Keyed, Sender
from curbside.core.monitoring.probe import Probe
from curbside.errors import InputError
from curbside.gateway.refusals import Unanswered, Unavailable
from curbside.gateway.service import GatewayService
from curbside.tools.files.account import BEFORE_THE_START
from curbside.tools.market.hours import Hours
from curbside.tools.market.playhead import Cue
from curbside.tools.market.survey import ROOT_CLOSED
from curbside_schemas.control import ExchangeClock
from curbside_schemas.inputs import ListRoots, MarketQuote, MarketTrade
from curbside_schemas.osi import root_of
from curbside_schemas.times import NEVER, SECOND

CLOCK_MOVED: Final = "the clock was moved past it"
OVERDUE: Final = "it could not be played in time"
SESSION_ENDED: Final = "its session ended before it could be played"

_BATCH: Final = 250
# These are in real time, whatever the clock's speed.
_OVERDUE_NS: Final = 2 * SECOND
_APPEND_NS: Final = SECOND // 20
_LOOK_SECONDS: Final = 0.02


class Player:
    def __init__(self, gateway: GatewayService, recording: Recording) -> None:
        self.probe = Probe("market")
        self._gateway = gateway
        self._recording = recording
        self._playhead = recording.playhead
        self._sender = Sender(gateway)
        self._commentary = Commentary(recording, self.probe)
        self._clock: ExchangeClock | None = None  # the one by which it is playing
        self._current_by: ExchangeClock | None = None  # the last one that it has caught up with
        self._has_ended = False

    async def run(self, stop: asyncio.Event) -> None:
        await unless_stopped(self._play(), stop)

    async def wait_until_current(self, seconds: float) -> None:
        """Wait, for a while, until the log has the market as it stands by the present clock."""
        deadline = time.monotonic() + seconds
        while not self._has_ended and time.monotonic() < deadline:
            if self._current_by == self._gateway.state.signals.clock:
                return
            await asyncio.sleep(_LOOK_SECONDS)

    async def _play(self) -> None:
        await self._list_roots()
        hours = Hours(self._gateway.rulebook)
        try:
            while self._playhead.has_skipped or self._playhead.next_ts != NEVER:
                await self._turn(hours)
        except InputError as error:  # a file has changed, which is no reason to stop trading
            self._commentary.broken(error)
        else:
            self._become_current()
            self._commentary.ended(self._gateway.clock_time)
        self._has_ended = True
        self.probe.become_ready()

    async def _list_roots(self) -> None:
        """Quotes are routed by the rulebook, so it must have their roots before any is sent."""
        listing = self._sender.keyed(ListRoots(0, self._recording.survey.roots))
        while True:
            await self._wait_for_gateway()
            if self._recording.survey.roots.keys() <= self._gateway.rulebook.latest.roots.keys():
                return None
            with suppress(Unavailable, Unanswered):
                if refusal := await self._sender.refusal_of(listing):
                    return self._commentary.not_listed(refusal)
            await asyncio.sleep(_LOOK_SECONDS)

    async def _wait_for_gateway(self) -> None:
        """Until the scheduler has passed a new clock on, the journal keeps the old one."""
        while not self._gateway.probe.ready or self._gateway.state.clock_is_pending:
            await asyncio.sleep(_LOOK_SECONDS)

    async def _turn(self, hours: Hours) -> None:
        await self._sender.wait_for_matchers()
        await self._wait_for_gateway()
        playhead, now = self._playhead, self._gateway.clock_time
        if self._has_moved:
            await self._follow_clock()
            return
        if self._is_overdue(playhead.next_ts):
            lost = playhead.lost
            await in_background(partial(playhead.pass_to, now, OVERDUE))
            if playhead.lost > lost:
                self._commentary.behind(now, playhead.lost - lost)
                self._become_current()  # as nearly as it ever may be
        if playhead.has_skipped or playhead.next_ts <= now:
            await self._send(await in_background(partial(playhead.take, now, _BATCH)), hours)
        else:
            self._become_current()
            await asyncio.sleep(min(self._seconds_until(playhead.next_ts), _LOOK_SECONDS))

    @property
    def _has_moved(self) -> bool:
        return self._clock != self._gateway.state.signals.clock

    async def _follow_clock(self) -> None:
        is_first, self._clock = self._clock is None, self._gateway.state.signals.clock
        to = self._clock.exchange_ns
        if is_first and not self._recording.is_new_log:  # what is past may have been played
            to = self._gateway.clock_time
        why = BEFORE_THE_START if is_first else CLOCK_MOVED
        await in_background(partial(self._playhead.pass_to, to, why))

    def _become_current(self) -> None:
        self._current_by = self._clock
        if not self.probe.ready:
            self.probe.become_ready()
            self._commentary.ready(self._gateway.clock_time, self._gateway.rulebook)

    def _is_overdue(self, ts: int) -> bool:
        return self._seconds_until(ts) * SECOND < -_OVERDUE_NS

    def _seconds_until(self, ts: int) -> float:
        return (ts - self._gateway.clock_time) / self._gateway.state.signals.clock.speed / SECOND

    async def _send(self, cues: list[Cue], hours: Hours) -> None:
        """A batch that fails is sent again, for as long as it is in time."""
        taken_at = time.monotonic_ns()
        waiting = [(cue, self._sender.keyed(cue.record)) for cue in cues]
        while waiting:
            if self._has_moved or time.monotonic_ns() - taken_at > _OVERDUE_NS:
                why = CLOCK_MOVED if self._has_moved else OVERDUE
                self._playhead.give_back([cue for cue, _ in waiting], why)
                return
            waiting = [each for each in waiting if self._is_in_session(each[0], hours)]
            batch = [keyed for _, keyed in waiting if not isinstance(keyed.record, ListRoots)]
            if await self._sender.send(batch):
                self.probe.records.inc(len(batch))
                await self._withdraw_strays(batch, hours)
                return
            await asyncio.sleep(_LOOK_SECONDS)
            await self._wait_for_gateway()

    def _is_in_session(self, cue: Cue, hours: Hours) -> bool:
        """If not, it is passed over."""
        record, speed = cue.record, self._gateway.state.signals.clock.speed
        if not isinstance(record, MarketQuote | MarketTrade):
            return True
        session = hours.session_at(root_of(record.symbol), record.ts)
        if session is not None and self._gateway.clock_time + _APPEND_NS * speed < session.closes:
            return True
        cue.pass_over(ROOT_CLOSED if session is None else SESSION_ENDED)
        return False

    async def _withdraw_strays(self, batch: list[Keyed], hours: Hours) -> None:
        """After a slow append, a quote may have landed in the session after its own."""
        now = self._gateway.clock_time
        strays = [
            self._sender.keyed(MarketQuote(0, record.symbol))
            for record, _ in batch
            if isinstance(record, MarketQuote) and _has_lapsed(record, now, hours)
        ]
        while strays and not await self._sender.send(strays):
            await asyncio.sleep(_LOOK_SECONDS)


def _has_lapsed(quote: MarketQuote, now: int, hours: Hours) -> bool:
    session = hours.session_at(root_of(quote.symbol), now)
    return session is not None and quote.ts < session.queues
