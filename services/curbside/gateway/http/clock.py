"""Moves the exchange's clock for the desk.

A halt that reached the journal after a jump would begin and end at the jump's target. So a move
waits for the halts of every signal that came before it, and later signals wait for the move.
"""

import asyncio
import time
from contextlib import aclosing
from typing import Final

from curbside.errors import LogUnavailable, suggest
from curbside.gateway.access import Access, Principal
from curbside.gateway.http.messages import ClockChange
from curbside.gateway.refusals import Forbidden, Refused, Unanswered, Unavailable
from curbside.gateway.service import ANSWER_SECONDS
from curbside.gateway.submission import Answer, Submission
from curbside.log.seek import end_of
from curbside_schemas.control import ExchangeClock
from curbside_schemas.frames import SIGNALS, Stream
from curbside_schemas.times import HOUR, LAST_YEAR, SECOND, format_time, to_eastern

# Every timer on the way fires at once, and orders wait for that.
MAX_JUMP_DAYS: Final = 7
_HALTS_SECONDS: Final = ANSWER_SECONDS - 2


def check_move(now: int, target: int) -> None:
    if target < now:
        raise Refused(f"it is {format_time(now)}, and time cannot go back; give a later time")
    if target - now > MAX_JUMP_DAYS * 24 * HOUR:
        raise Refused(f"the clock moves at most {MAX_JUMP_DAYS} days at once; take more steps")
    if to_eastern(target).year > LAST_YEAR:
        raise Refused(f"the calendar ends with {LAST_YEAR}; give an earlier time")


class Clock:
    def __init__(self, access: Access) -> None:
        self._gateway = access.gateway
        self._one_at_a_time = asyncio.Lock()

    @property
    def _sent(self) -> int:
        return self._gateway.state.sent[SIGNALS].offset

    @property
    def is_moving(self) -> bool:
        return self._one_at_a_time.locked()

    async def wait_until_moved(self) -> None:
        """Until the changes that have been asked for by now have taken effect, or failed."""
        async with self._one_at_a_time:
            pass

    async def change(self, principal: Principal, change: ClockChange, key: str | None) -> Answer:
        """Answers once every unit has the new time, so that the next order meets it."""
        if principal.role != "desk":
            raise Forbidden(f"{principal} may not send clock")
        deadline = time.monotonic() + ANSWER_SECONDS
        try:
            async with asyncio.timeout(ANSWER_SECONDS), self._one_at_a_time:
                answer = await self._change(str(principal), change, key)
        except TimeoutError:
            raise Unanswered("the scheduler has not passed the clock on in time") from None
        except LogUnavailable:
            raise Unanswered("the log cannot be read just now; send it again") from None
        if self._gateway.wait_for_market is not None:
            await self._gateway.wait_for_market(deadline - time.monotonic())
        return answer

    async def _change(self, sender: str, change: ClockChange, key: str | None) -> Answer:
        gateway = self._gateway
        if key is not None and (earlier := gateway.state.keys.find(sender, key)):
            # Its record, made anew, would not be the same.
            submission = Submission(change, sender, key)
            submission.end(earlier)
            return await self._repeat(await gateway.answer(submission))
        await gateway.wait_until_logged()  # a batch or a socket may have queued requests ahead
        if self._new_clock(change).exchange_ns > gateway.clock_time:
            await self._wait_for_halts()
        journals = [Stream("journal", unit) for unit in range(gateway.log.units)]
        ends = [await end_of(gateway.log, journal) for journal in journals]
        clock = self._new_clock(change)
        answer = await gateway.submit(clock, sender, key)
        if answer.repeated:
            return await self._repeat(answer)
        for journal, end in zip(journals, ends, strict=True):
            await self._wait_for(clock, journal, end)
        await self._wait_until_passed_on()
        return answer

    async def _repeat(self, answer: Answer) -> Answer:
        """The first try may have gone unanswered because it had yet to take effect."""
        if self._gateway.arrivals is not None:
            await self._gateway.arrivals.wait_for_clock(self._sent)
        await self._wait_until_passed_on()
        return answer

    async def _wait_for_halts(self) -> None:
        if self._gateway.arrivals is None:
            return
        try:
            async with asyncio.timeout(_HALTS_SECONDS):
                await self._gateway.arrivals.wait_for_halts(self._sent)
        except TimeoutError:
            raise Unavailable(
                "the halt controller has yet to act on a signal, so the clock has not moved; "
                "see that `halts` is running, and try again"
            ) from None

    async def _wait_until_passed_on(self) -> None:
        """By then this gateway has the new time too, and the timetable that goes with it."""
        gateway, sent = self._gateway, self._sent
        while gateway.state.signals.offset < sent or gateway.state.clock_is_pending:
            await asyncio.sleep(0.005)

    def _new_clock(self, change: ClockChange) -> ExchangeClock:
        old = self._gateway.state.signals.clock
        wall = max(self._gateway.wall_clock(), old.wall_ns + 1)  # or readers would ignore it
        now = self._gateway.clock_time
        target = self._target(change, now)
        check_move(now, target)
        return ExchangeClock(0, wall, target, change.speed or old.speed, horizons=True)

    def _target(self, change: ClockChange, now: int) -> int:
        moves = [change.to is not None, change.by is not None, change.next_session].count(True)
        if moves > 1 or not (moves or change.speed):
            raise Refused("give one of to, by and next_session, or a speed, or one and a speed")
        if change.next_session:
            return self._next_opening(change.root, now)
        return change.to or now + round((change.by or 0) * SECOND)

    def _next_opening(self, root: str, now: int) -> int:
        timetable = self._gateway.state.timetable
        assert timetable is not None
        if root not in (roots := timetable.days[-1].roots):
            raise Refused(f"field root: {root} is not traded here; {suggest(root, roots)}")
        sessions = [
            s for day in timetable.days if root in day.roots for s in day.roots[root].sessions
        ]
        opening = min((each.opens for each in sessions if each.opens > now), default=None)
        if opening is None:
            raise Refused(f"the timetable has no further session of {root}; give a time instead")
        return opening

    async def _wait_for(self, clock: ExchangeClock, journal: Stream, offset: int) -> None:
        async with aclosing(await self._gateway.log.reader(journal, offset)) as reader:
            while True:
                records = [r for stored in await reader.poll(1.0) for r in stored.frame.records]
                if any(type(r) is ExchangeClock and r.wall_ns >= clock.wall_ns for r in records):
                    return
