"""Small frames, and ways to read them back."""

import asyncio

import pytest

from curbside_schemas import events, feed
from curbside_schemas.control import Tick
from curbside_schemas.frames import Frame, Stream

JOURNAL, EVENTS, FEED = Stream("journal", 0), Stream("events", 0), Stream("marketdata", 0)
PATIENCE = 60


def ticks(source, seq, count=1, **more):
    return Frame(source, seq, [Tick(n) for n in range(seq, seq + count)], **more)


def listings(seq, count=1, unit=0, symbol="SPX"):
    records = [events.Listing(unit, n + 1, n, 0, symbol, True) for n in range(seq, seq + count)]
    return Frame(f"matcher-{unit}", seq, records)


def published(seq, count=1, unit=0):
    ts = "2024-10-15T13:30:00Z"
    records = [feed.Listing(unit, n + 1, ts, f"S{n}", True) for n in range(seq, seq + count)]
    return Frame(f"publisher-{unit}", seq, records)


async def frames_on(log, stream, offset=0):
    return [stored.frame async for stored in log.entries(stream, offset)]


async def records_on(log, stream, offset=0):
    return [record for frame in await frames_on(log, stream, offset) for record in frame.records]


async def next_entries(reader):
    async with asyncio.timeout(PATIENCE):
        while not (frames := await reader.poll(0.5)):
            pass
    return frames


async def idle_until_raises(writer, error, match):
    """Do as an idle service does, until it hears the news."""
    with pytest.raises(error, match=match):
        async with asyncio.timeout(PATIENCE):
            while True:
                await writer.append([])
                await asyncio.sleep(0.01)
