"""What a log that may be running says of itself. Nothing here claims or writes."""

from contextlib import aclosing

from curbside.errors import NoLog
from curbside.gateway.state import GatewayState
from curbside.log.urls import open_log
from curbside_schemas.frames import SIGNALS


async def recall_at(log_url: str) -> GatewayState:
    """The rulebook and the clock of the log, if it has begun."""
    try:
        log = await open_log(log_url)
    except NoLog:
        return GatewayState(1)
    state = GatewayState(log.units)
    async with aclosing(log):
        await state.restore(log)
        async with aclosing(log.entries(SIGNALS, state.signals.offset)) as frames:
            async for stored in frames:
                state.read_signals(stored)
    return state
