"""Takes a recording's records through the gateway: once each, in order, and at a fair pace."""

import asyncio
import secrets
import time
from collections import defaultdict, deque
from contextlib import suppress
from itertools import count
from typing import Final, NamedTuple

from msgspec.structs import replace

from curbside.gateway.refusals import Refused, Unavailable
from curbside.gateway.service import GatewayService
from curbside.gateway.submission import Submission
from curbside_schemas.events import Rejected
from curbside_schemas.inputs import MarketQuote
from curbside_schemas.values import Record

_SENDER: Final = "market"
# A member's order waits in the journal behind at most this many recorded quotes, and one batch.
_MOST_UNHEARD: Final = 500
_SILENCE_SECONDS: Final = 0.5
_LOOK_SECONDS: Final = 0.005


class Keyed(NamedTuple):
    """The key makes it safe to send the record again."""

    record: Record
    key: str


class Sender:
    def __init__(self, gateway: GatewayService) -> None:
        self._gateway = gateway
        self._run = secrets.token_hex(4)
        self._keys = count()
        # By unit, the numbers of the latest quotes sent.
        self._latest: defaultdict[int, deque[int]] = defaultdict(
            lambda: deque(maxlen=_MOST_UNHEARD)
        )

    def keyed(self, record: Record) -> Keyed:
        return Keyed(record, f"{self._run}{next(self._keys):x}")

    async def send(self, batch: list[Keyed]) -> bool:
        """False unless all of them are known to be in the log."""
        submissions = []
        with suppress(Unavailable):
            for record, key in batch:
                submissions.append(self._gateway.send(replace(record, ts=0), _SENDER, key))
        for submission in submissions:
            await submission.ended()
        self._note(submissions)
        refused = any(isinstance(submission.outcome, Refused) for submission in submissions)
        return len(submissions) == len(batch) and not refused

    async def refusal_of(self, request: Keyed) -> str | None:
        answer = await self._gateway.submit(replace(request.record), _SENDER, request.key)
        return next((each.text for each in answer.events if isinstance(each, Rejected)), None)

    def _note(self, submissions: list[Submission]) -> None:
        route = self._gateway.state.router.route
        for submission in submissions:
            if submission.durable and isinstance(submission.record, MarketQuote):
                self._latest[route(submission.record)[0].partition].append(submission.record.number)

    async def wait_for_matchers(self) -> None:
        """A quote that changes nothing has no event, so a silent matcher is not waited for long."""
        deadline = time.monotonic() + _SILENCE_SECONDS
        while self._is_ahead() and time.monotonic() < deadline:
            await asyncio.sleep(_LOOK_SECONDS)

    def _is_ahead(self) -> bool:
        heard = self._gateway.state.heard
        return any(
            len(numbers) == _MOST_UNHEARD and numbers[0] > heard[unit]
            for unit, numbers in self._latest.items()
        )
