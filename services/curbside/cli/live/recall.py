"""What a log that may be running says of itself. Nothing here claims or writes."""

from contextlib import aclosing

from curbside.errors import NoLog
from curbside.gateway.memory import Memory
from curbside.log.urls import open_log
from curbside_schemas.frames import SIGNALS


async def recall_at(log_url: str) -> Memory:
    """The rulebook and the clock of the log, if it has begun."""
    try:
        log = await open_log(log_url)
    except NoLog:
        return Memory(1)
    memory = Memory(log.units)
    async with aclosing(log):
        await memory.restore(log)
        async with aclosing(log.entries(SIGNALS, memory.signals.offset)) as entries:
            async for entry in entries:
                memory.read_signals(entry)
    return memory
