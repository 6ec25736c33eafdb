"""Takes requests to the log in order, and sees that a retry makes no second order."""

import hashlib
from typing import Any, Final

import msgspec
from msgspec.structs import replace

from curbside.gateway.access import Access, Principal
from curbside.gateway.http import messages
from curbside.gateway.http.clock import Clock
from curbside.gateway.http.messages import MAX_BATCH, ClockChange, Failure, Keyed
from curbside.gateway.http.reading import ORDERS, Fields, read_as, read_request
from curbside.gateway.http.visibility import all_visible
from curbside.gateway.refusals import Refused, TooFast, TooLarge, Unanswered, Unavailable
from curbside.gateway.submission import Answer, Submission
from curbside_schemas import events
from curbside_schemas.frames import SIGNALS
from curbside_schemas.values import Record

Started = Submission | Answer

_ORDER_TYPES: Final = frozenset(ORDERS.values())
_ENCODE: Final = msgspec.msgpack.Encoder().encode


class OrderEntry:
    def __init__(self, access: Access) -> None:
        self._access = access
        self._gateway = access.gateway
        self._clock = Clock(access)

    async def start(
        self, principal: Principal, fields: Fields, key: str | None, is_within_rate: bool
    ) -> Started:
        """Queue a request. When this returns, the request has its place ahead of any later one."""
        record, sender = read_request(fields, principal.firm), principal.name
        self._access.let_in(principal, record, is_within_rate)
        if isinstance(record, ClockChange):
            key = key and f"clock:{_digest(record)}:{key}"
            return await self._clock.change(principal, record, key)
        self._access.check(principal, record)
        if self._clock.is_moving and SIGNALS in self._gateway.state.router.route(record):
            await self._clock.wait_until_moved()
        if key is not None or type(record) not in _ORDER_TYPES:
            return self._gateway.send(record, sender, key and f"key:{key}")
        key = f"order:{_digest(record)}"  # an order is its own key
        if self._was_tried(sender, key):
            return await self._try_again(record, sender, key)
        return self._gateway.send(record, sender, key)

    def _was_tried(self, sender: str, key: str) -> bool:
        """If so, point the key at the latest attempt. After a restart the chain leads there too."""
        keys = self._gateway.state.keys
        if (latest := keys.find(sender, key)) is None:
            return False
        while later := keys.find(sender, f"{key}/{latest.number}"):
            latest = later
        keys.remember(replace(latest, key=key))
        return True

    async def _try_again(self, order: Record, sender: str, key: str) -> Started:
        """If the order was rejected, the next attempt's key names that one.

        So retries that race one another arrive at the same key, and only one is logged.
        """
        earlier = await self._gateway.submit(order, sender, key)
        kinds = {type(event) for event in earlier.events}
        if earlier.repeated and events.Rejected in kinds and events.Accepted not in kinds:
            return self._gateway.send(order, sender, f"{key}/{earlier.number}")
        return earlier

    async def finish(self, principal: Principal, started: Started) -> messages.Answer:
        answer = started.outcome if isinstance(started, Submission) else started
        if not isinstance(answer, Answer):
            assert isinstance(started, Submission)
            answer = await self._gateway.answer(started)
        return messages.Answer(
            answer.number, answer.repeated, all_visible(principal, answer.events)
        )

    async def submit(
        self, principal: Principal, fields: Fields, key: str | None, is_within_rate: bool
    ) -> messages.Answer:
        started = await self.start(principal, fields, key, is_within_rate)
        return await self.finish(principal, started)

    async def submit_batch(
        self, principal: Principal, items: list[Fields], is_within_rate: bool
    ) -> list[Any]:
        """Once one cannot go for now, none after it goes, so that a retry keeps their order.

        Cancels are the exception: they pass those that the sender's rate has held back.
        """
        if len(items) > MAX_BATCH:
            raise TooLarge(f"a batch holds at most {MAX_BATCH:,} requests; split it")
        started: list[Started | Refused] = []
        for item in items:
            if started and is_within_rate:  # the call itself has paid for the first
                is_within_rate = self._access.draw(principal)
            try:
                keyed = read_as(Keyed, item) if "request" in item else Keyed(item)
                key = keyed.key
                started.append(await self.start(principal, keyed.request, key, is_within_rate))
            except (Unavailable, Unanswered) as refusal:
                started += [refusal] * (len(items) - len(started))
                break
            except Refused as refusal:
                started.append(refusal)
        if started and isinstance(first := started[0], TooFast) and _are_too_fast(started):
            raise first
        return await self._finish_batch(principal, started)

    async def _finish_batch(
        self, principal: Principal, started: list[Started | Refused]
    ) -> list[messages.Answer | Failure]:
        answers: list[messages.Answer | Failure] = []
        unanswered: Refused | None = None  # after one, the rest are not waited for in turn
        for each in started:
            if isinstance(each, Refused):
                answers.append(failure(each))
            elif unanswered is not None:
                answers.append(failure(unanswered))
            else:
                try:
                    answers.append(await self.finish(principal, each))
                except Refused as refusal:
                    answers.append(failure(refusal))
                    if isinstance(refusal, Unanswered):
                        unanswered = refusal
        return answers


def _are_too_fast(started: list[Started | Refused]) -> bool:
    return all(isinstance(each, TooFast) for each in started)


def failure(refusal: Refused) -> Failure:
    return Failure(refusal.code, str(refusal))


def _digest(record: Record) -> str:
    return hashlib.blake2b(_ENCODE(record), digest_size=12).hexdigest()
