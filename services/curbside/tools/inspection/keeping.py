"""Writes a rerun to a log of its own, as `replay` would have."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import aclosing, asynccontextmanager

from curbside import topology
from curbside.errors import InputError
from curbside.log.base import Log
from curbside.log.seek import end_of
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.replay.recorder import Recorder


@asynccontextmanager
async def keeping(
    log: Log | None, exchange: Lockstep
) -> AsyncIterator[Callable[[], Awaitable[None]]]:
    """Gives a function that writes what the exchange has done so far, if there is a log."""
    if log is None:
        yield _write_nothing
        return
    await _check_new(log, len(exchange.matchers))
    async with aclosing(await log.claim_idle(topology.sources(log.units))) as writer:
        recorder = Recorder(log, writer, exchange)
        await recorder.begin()
        yield recorder.commit
        await recorder.commit()
        await recorder.snapshot()


async def _write_nothing() -> None:
    pass


async def _check_new(log: Log, units: int) -> None:
    for stream in log.streams():
        if await end_of(log, stream):
            raise InputError(f"{log.url} is not empty; keep the run in a new log")
    if log.units != units:
        raise InputError(f"{log.url} was made with units = {log.units}; name a new log")
