"""Drives the exchange from three sources: its timers, a recording, and the caller's requests.

At one instant they go in that order, so a request meets the market as it then stands.
"""

import heapq
import sys
from itertools import count
from typing import Final

from curbside.errors import InputError
from curbside.rulebook.editions import Rulebook
from curbside.testing.kept_log import KeptLog
from curbside.testing.transcript import SpooledTranscript, Transcript
from curbside.tools.files.account import BEFORE_THE_START
from curbside.tools.market.playhead import Cue, Playhead
from curbside.tools.market.recorded_market import RecordedMarket
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.reports.positions import Positions
from curbside_schemas.control import Start, Tick
from curbside_schemas.times import NEVER, format_time
from curbside_schemas.values import Record

_INPUTS_PER_COMMIT: Final = 2_000


class Run:
    def __init__(
        self, rulebook: Rulebook, start: int | None, market: RecordedMarket | None, log: str | None
    ) -> None:
        self.exchange = Lockstep(rulebook.latest.units, publishes=True)
        self.positions = Positions()
        self.transcript = Transcript() if market is None else SpooledTranscript()
        self._playhead = None if market is None else Playhead(market)
        self._in_flight: list[tuple[int, int, Record]] = []
        self._arrivals = count()
        self._uncommitted = 0
        self._is_closed = False
        self._log: KeptLog | None = None
        start = start or self._next_recorded
        if start == NEVER:
            raise InputError("give a start, or a market to take it from")
        standing = self._standing_at(start)
        if log is not None:  # last, so that a bad file leaves no log behind
            self._log = KeptLog(log, self.exchange)
        self._submit(Start(start, rulebook.layers, outlooks=True))
        for cue in standing:
            if (why := self._submit(cue.record)) is not None:
                cue.pass_over(why)
        self.run_until(start)
        self.commit()

    def _standing_at(self, start: int) -> list[Cue]:
        """The records of that instant, and the latest from before it that have not lapsed."""
        if self._playhead is None:
            return []
        self._playhead.pass_to(start, BEFORE_THE_START)
        standing = self._playhead.take(start, most=sys.maxsize)
        if self.is_over and not standing:
            raise InputError(
                f"the recording is over by {format_time(start)}; start earlier, "
                "or give a snapshot another time with market_at"
            )
        return standing

    @property
    def now(self) -> int:
        return self.exchange.now

    @property
    def _next_recorded(self) -> int:
        return NEVER if self._playhead is None else self._playhead.next_ts

    @property
    def _next_input(self) -> int:
        return min(self._next_recorded, self._in_flight[0][0] if self._in_flight else NEVER)

    @property
    def is_over(self) -> bool:
        return self._next_input == NEVER

    def send(self, record: Record) -> None:
        """It reaches the exchange at its own time, which may be later than now."""
        self._check_open()
        heapq.heappush(self._in_flight, (record.ts, next(self._arrivals), record))
        self.run_until(self.now)

    def run_until(self, ts: int) -> None:
        self._check_open()
        while (due := self._next_input) <= ts:
            if self._playhead is not None and self._playhead.next_ts == due:
                self._playhead.play_one(self._submit)
            else:
                self._submit(heapq.heappop(self._in_flight)[-1])
        self.exchange.run_until(ts)
        self._collect()
        self.positions.apply(Tick(ts))  # a FLEX series expires with no event

    def step(self, until: int | None) -> None:
        """Run to the end of the next instant that has an event, if there is one."""
        seen = len(self.transcript)
        while len(self.transcript) == seen:
            if self.now == until or (until is None and self.is_over):
                self.commit()
                return
            due = min(self._next_input, self.exchange.next_due(), until or NEVER)
            self.run_until(due)

    def _submit(self, record: Record) -> str | None:
        self.exchange.fire_timers(record.ts)
        self._collect()
        passed_over = self.exchange.submit(record)
        self.positions.apply(record)
        self._collect()
        self._uncommitted += 1
        if self._uncommitted >= _INPUTS_PER_COMMIT:
            self.commit()
        return passed_over

    def _collect(self) -> None:
        exchange = self.exchange
        if exchange.events:
            for event in exchange.events:
                self.positions.apply(event)
            self.transcript.add(exchange.events, exchange.feed)
            exchange.events, exchange.feed = [], []

    def commit(self) -> None:
        self._uncommitted = 0
        if self._log is not None:
            self._log.commit()

    def close(self) -> None:
        log, self._log, self._is_closed = self._log, None, True
        if log is not None:
            log.close()

    def _check_open(self) -> None:
        if self._is_closed:
            raise InputError("this exchange has been closed; make a new one")
