"""Rebuilds a whole exchange from its log."""

from collections.abc import AsyncGenerator
from contextlib import AsyncExitStack, aclosing

from curbside import topology
from curbside.log.base import Log, Writer
from curbside.log.runner import Runner
from curbside.tools.replay.lockstep import Lockstep
from curbside_schemas.frames import SIGNALS
from curbside_schemas.times import NEVER


async def recompute(log: Log, exchange: Lockstep) -> AsyncGenerator[int]:
    """Run the whole log through a new exchange. Yields each time that every unit has reached."""
    async with aclosing(log.entries(SIGNALS)) as stored_frames:
        async for stored in stored_frames:
            for record in exchange.scheduler.sequencer.take(stored):
                exchange.gateway.apply(record)
                exchange.scheduler.step(record)
            exchange.halts.consume(stored)
    async with AsyncExitStack() as stack:
        journals = {
            unit: await stack.enter_async_context(aclosing(log.entries(matcher.service.reads)))
            for unit, matcher in enumerate(exchange.matchers)
        }
        while journals:
            unit = min(journals, key=lambda each: exchange.matchers[each].sequencer.now)
            matcher = exchange.matchers[unit]
            yield matcher.sequencer.now
            if (next_entry := await anext(journals[unit], None)) is None:
                del journals[unit]
                continue
            for record in matcher.sequencer.take(next_entry):
                exchange.gateway.apply(record)
                exchange.follow(unit, matcher.step(record))
    exchange.now = max(runner.sequencer.now for runner in exchange.runners)


async def finish_pending(log: Log, writer: Writer) -> dict[str, int]:
    """Write what live services had yet to when they stopped. Returns each one's count."""
    written = {}
    for service in topology.services(log.units):
        runner = Runner(service, writer.written[service.name])
        await runner.restore(log, NEVER)
        async with aclosing(log.entries(service.reads, runner.sequencer.offset)) as stored_frames:
            async for stored in stored_frames:
                if batch := runner.unwritten(runner.consume(stored), live=stored.frame.live):
                    await writer.append(batch)
        written[service.name] = runner.written
    return written


async def catch_up_publishers(log: Log, exchange: Lockstep) -> None:
    """They were fed recomputed events, and have yet to learn where in the log those end."""
    for publisher in exchange.publishers:
        placed = Runner(publisher.service)
        await placed.restore(log)
        async with aclosing(
            log.entries(placed.service.reads, placed.sequencer.offset)
        ) as stored_frames:
            async for stored in stored_frames:
                placed.sequencer.take(stored)
        publisher.sequencer = placed.sequencer
