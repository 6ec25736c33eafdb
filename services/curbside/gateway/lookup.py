"""Finds in the log the answer to a request that has come again."""

import asyncio
from contextlib import aclosing

from curbside.gateway.submission import Answer
from curbside.log.base import Log
from curbside.log.seek import messages_after
from curbside_schemas.control import Request
from curbside_schemas.events import Event
from curbside_schemas.frames import Stream


async def look_up(log: Log, request: Request, one_will_do: bool) -> Answer:
    """Waits for every unit that the request went to, or as for a desk's action, for any one.

    The request must be known to count. No other input that counts then has its number.
    """
    found: list[Event] = []
    unheard = dict(zip(request.units, request.seqs, strict=True))
    while True:
        for unit, seq in list(unheard.items()):
            unheard[unit], caused = await _scan(log, unit, seq, request.number)
            if caused:
                found += caused
                del unheard[unit]
        if not unheard or (found and one_will_do):
            return Answer(request.number, found, repeated=True)
        await asyncio.sleep(0.02)


async def _scan(log: Log, unit: int, seq: int, cause: int) -> tuple[int, list[Event]]:
    """How far it has read, and the first events after `seq` that have this cause."""
    caused: list[Event] = []
    async with aclosing(messages_after(log, Stream("events", unit), seq, follow=False)) as batches:
        async for batch in batches:
            seq += len(batch)
            caused += [e for e in batch if isinstance(e, Event) and e.cause == cause]
            if caused and batch and batch[-1] is not caused[-1]:  # else there may be more
                break
    return seq, caused
