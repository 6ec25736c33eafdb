"""One request on its way through the gateway, and how it ends."""

import asyncio
import time
from collections.abc import Callable

from curbside.gateway.refusals import Refused
from curbside_schemas.control import Request
from curbside_schemas.events import Event
from curbside_schemas.values import Record


class Answer:
    """An input is durable under this number, and these events are what it did at once."""

    def __init__(self, number: int, events: list[Event], repeated: bool = False) -> None:
        self.number = number
        self.events = events
        self.repeated = repeated


class Submission:
    """It ends as an `Answer`, as the `Request` that it repeats, or refused."""

    def __init__(self, record: Record, sender: str, key: str | None) -> None:
        self.record = record
        self.sender = sender
        self.key = key
        self.made_at = time.monotonic()
        self.timed = False  # the oldest of each batch stands for it in the latency metric
        self.events: list[Event] = []
        self.units_to_hear = 0
        self.durable = False  # read back as valid from every partition that it went to
        self.outcome: Answer | Request | Refused | None = None
        # Most of a batch has ended before anyone looks, so a future for each would be wasted.
        self.on_end: Callable[[], None] | None = None

    async def ended(self) -> Answer | Request | Refused:
        while (outcome := self.outcome) is None:
            self.on_end = (event := asyncio.Event()).set
            await event.wait()
        return outcome

    def end(self, outcome: Answer | Request | Refused) -> None:
        if self.outcome is None:
            self.outcome = outcome
            if self.on_end is not None:
                self.on_end()
                self.on_end = None
