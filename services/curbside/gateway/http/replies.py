"""Answers one WebSocket's requests. A task and a timer for each would cost more than its order."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Final

from msgspec import Struct
from msgspec.structs import asdict

from curbside.gateway.access import Principal
from curbside.gateway.http.order_entry import OrderEntry, Started, failure
from curbside.gateway.refusals import Refused, Unanswered
from curbside.gateway.service import ANSWER_SECONDS, NOT_IN_TIME
from curbside.gateway.submission import Submission
from curbside.log.tasks import task_group
from curbside_schemas.control import Request

_REQUESTS_IN_FLIGHT: Final = 1000
_LOOK_SECONDS: Final = 0.25


class Replies:
    def __init__(
        self,
        order_entry: OrderEntry,
        principal: Principal,
        send: Callable[[object], Awaitable[None]],
    ) -> None:
        self._order_entry = order_entry
        self._principal = principal
        self._send = send
        self._room = asyncio.Semaphore(_REQUESTS_IN_FLIGHT)
        self._waiting: dict[Submission, object] = {}  # with its ref
        self._ended: asyncio.Queue[tuple[object, Started]] = asyncio.Queue()

    async def expect(self, ref: object, started: Started) -> None:
        await self._room.acquire()
        if isinstance(started, Submission) and started.outcome is None:
            self._waiting[started] = ref
            started.on_end = partial(self._on_end, started)
        else:
            self._ended.put_nowait((ref, started))

    def _on_end(self, submission: Submission) -> None:
        self._ended.put_nowait((self._waiting.pop(submission), submission))

    async def run(self) -> None:
        async with task_group() as tasks:
            tasks.create_task(self._give_up_on_the_overdue())
            while True:
                ref, started = await self._ended.get()
                if isinstance(started, Submission) and isinstance(started.outcome, Request):
                    tasks.create_task(self._reply(ref, started))  # it has the log to read
                else:
                    await self._reply(ref, started)

    async def _give_up_on_the_overdue(self) -> None:
        while True:
            await asyncio.sleep(_LOOK_SECONDS)
            overdue = time.monotonic() - ANSWER_SECONDS
            for submission in [each for each in self._waiting if each.made_at < overdue]:
                submission.end(Unanswered(NOT_IN_TIME))

    async def _reply(self, ref: object, started: Started) -> None:
        outcome: Struct
        try:
            outcome = await self._order_entry.finish(self._principal, started)
        except Refused as refusal:
            outcome = failure(refusal)
        await self.send(ref, outcome)
        self._room.release()

    async def send(self, ref: object, outcome: Struct) -> None:
        await self._send({"ref": ref} | asdict(outcome))
