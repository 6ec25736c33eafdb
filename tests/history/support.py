"""Makes logs for history to follow, and runs the service on them."""

import asyncio
from contextlib import asynccontextmanager
from pathlib import Path
from typing import NamedTuple

from curbside.core.monitoring.probe import Probe
from curbside.history.service import rebuild, run_history
from curbside.log.sqlite.log import SqliteLog
from curbside.rulebook.config import make_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside.tools.replay.driver import Replay
from curbside_schemas.frames import Frame, Stream
from tests.support.postgres import dump, fetch


class Day(NamedTuple):
    path: Path
    events: list
    feed: list


async def record_day(source, path, units=1):
    day = Day(path, [], [])
    async with SqliteLog(path, units) as log:
        files, rulebook = Merged([Source(str(source))]), make_rulebook({"units": units})
        await Replay(files, rulebook, log, None, day.events.extend, day.feed.extend).run()
    return day


async def rebuilt(path, dsn):
    async with SqliteLog(path, None) as log:
        await rebuild(log, dsn)
    return await dump(dsn)


class Matchers:
    """Writes recorded events to a log a piece at a time, as live matchers would."""

    def __init__(self, log, events):
        self._log, self._events = log, events
        self.written = 0

    async def write(self, until=None):
        piece, units = self._events[self.written : until], range(self._log.units)
        writer = await self._log.claim([f"matcher-{unit}" for unit in units])
        for unit in units:
            if own := [event for event in piece if event.unit == unit]:
                frame = Frame(f"matcher-{unit}", own[0].seq - 1, own)
                await writer.append([(Stream("events", unit), frame)])
        await writer.aclose()
        self.written += len(piece)


class Running(NamedTuple):
    dsn: str
    probe: Probe
    task: asyncio.Task

    async def until(self, condition):
        async with asyncio.timeout(30):
            while not condition():
                assert not self.task.done(), self.task.exception()
                await asyncio.sleep(0.01)

    async def ready(self):
        await self.until(lambda: self.probe.ready)

    async def reaches(self, count):
        await self.ready()
        async with asyncio.timeout(30):
            query = "SELECT sum(seq) FROM curbside.positions"
            while await fetch(self.dsn, query) != [{"sum": count}]:
                assert not self.task.done(), self.task.exception()
                await asyncio.sleep(0.02)


@asynccontextmanager
async def running(log, dsn):
    probe, stop = Probe("history"), asyncio.Event()
    task = asyncio.create_task(run_history(log, dsn, probe, stop))
    try:
        yield Running(dsn, probe, task)
    finally:
        stop.set()
        if not task.done():
            await task
