"""Loads an archive into a log, in time order, so that a load may be stopped at any moment."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, aclosing, asynccontextmanager
from itertools import groupby
from typing import Final

from curbside import topology
from curbside.errors import InputError
from curbside.log.base import Log, Writer, next_epoch
from curbside.tools.replay.archive.cursor import Cursor
from curbside.tools.replay.archive.log import ArchiveLog
from curbside.tools.replay.archive.mark import set_mark
from curbside.tools.replay.pacing import Pacer
from curbside_schemas.frames import CLOCK, Frame, Stream
from curbside_schemas.times import NEVER, format_time

_RECORDS_PER_BATCH: Final = 20_000
_EPOCH_SLACK_MS: Final = 1000  # claims in quick succession run ahead of the clock


class Loader:
    def __init__(
        self, archive: ArchiveLog, log: Log, cursors: dict[Stream, Cursor], pacer: Pacer | None
    ) -> None:
        self._archive = archive
        self._log = log
        self._cursors = cursors
        self._inputs = {s: c for s, c in cursors.items() if s.topic in ("signals", "journal")}
        self._outputs = {s: c for s, c in cursors.items() if s not in self._inputs}
        self._pacer = pacer
        self._offsets = dict.fromkeys(cursors, 0)
        self._writer: Writer | None = None
        self._waiting = 0
        self.loaded = 0

    async def resume(self) -> None:
        """Pass over what the log already has. Refuses a log that has anything else."""
        for stream, cursor in self._cursors.items():
            async with aclosing(self._log.entries(stream, self._offsets[stream])) as stored_frames:
                async for stored in stored_frames:
                    if not await cursor.skip(stored):
                        raise self._different(f"from {stream} offset {stored.offset}")
                    if cursor.is_outrun:
                        break
                    self._offsets[stream] = stored.offset + 1
        # A log that was loaded whole may since have been carried on, but not one loaded in part.
        outrun = [stream for stream, cursor in self._cursors.items() if cursor.is_outrun]
        if outrun and not self.is_done:
            raise self._different(f"at the end of {outrun[0]}")

    @property
    def is_done(self) -> bool:
        return all(cursor.is_done for cursor in self._cursors.values())

    @property
    def reached(self) -> int:
        return max(cursor.now for cursor in self._inputs.values())

    async def claim(self) -> Writer:
        sources = {*topology.sources(self._log.units), *self._archive.epochs} - {CLOCK}
        self._writer = await self._log.claim_idle(sorted(sources))
        return self._writer

    async def load(self, until: int = NEVER) -> None:
        """Load the inputs up to and at a time, with their effects."""
        inputs, pacer = self._inputs.values(), self._pacer
        while (due := min(cursor.next_time for cursor in inputs)) <= min(until, NEVER - 1):
            if pacer is None:
                due = min(until, *(cursor.frame_ends for cursor in inputs))
            elif pacer.should_pause(due):
                await self._commit()
                await pacer.wait(due)
            await self._advance(due)
            if self._waiting >= _RECORDS_PER_BATCH:
                await self._commit()
        await self._advance(0)  # an earlier load may have stopped between inputs and effects
        await self._commit()

    async def _advance(self, until: int) -> None:
        for cursor in self._inputs.values():
            self._waiting += await cursor.advance(until)
        for stream, cursor in self._outputs.items():
            # A timer's effects carry its due time, but must wait for the record that fired it.
            journal = self._inputs[Stream("journal", stream.partition)]
            self._waiting += await cursor.advance(NEVER if journal.is_done else journal.now)

    async def _commit(self) -> None:
        if not self._waiting:
            return
        assert self._writer is not None
        batch = [(s, frame) for s, cursor in self._inputs.items() for frame in cursor.taken()]
        if batch:
            _, last = batch[-1]
            batch += self._levellers(live=last.live)
        batch += [(s, frame) for s, cursor in self._outputs.items() for frame in cursor.taken()]
        # Live frames are not part of a batch's transaction, so only separate appends keep order.
        for _, frames in groupby(batch, key=lambda each: each[1].live):
            await self._writer.append(list(frames))
        self.loaded += self._waiting
        self._waiting = 0

    def _levellers(self, live: bool) -> list[tuple[Stream, Frame]]:
        """The cut can fall between a service's copies of one record on different streams.

        An empty frame leaves the log with the lowest count, so the service sends the rest again.
        """
        levellers = []
        for service in topology.services(self._log.units):
            counts = {s: self._cursors[s].counts.get(service.name, 0) for s in service.writes}
            if len(set(counts.values())) > 1:
                shortest = min(counts, key=counts.__getitem__)
                levellers.append((shortest, Frame(service.name, counts[shortest], [], live=live)))
        return levellers

    def _different(self, where: str) -> InputError:
        return InputError(
            f"{self._log.url} holds a different log from {self._archive.url}, {where}; "
            "use a new log"
        )


@asynccontextmanager
async def loading(
    archive: ArchiveLog, log: Log, pacer: Pacer | None = None
) -> AsyncIterator[Loader]:
    """A loader, placed after whatever an earlier one left in the log."""
    await log.check_idle(topology.sources(log.units))
    if log.units != archive.units:
        raise InputError(
            f"{log.url} was made with units = {log.units}, and {archive.url} with "
            f"{archive.units}; use a new log"
        )
    async with AsyncExitStack() as stack:
        cursors = {}
        for stream in archive.streams():
            stored_frames = await stack.enter_async_context(aclosing(archive.entries(stream)))
            cursors[stream] = Cursor(stored_frames)
            await cursors[stream].turn()
        loader = Loader(archive, log, cursors, pacer)
        await loader.resume()  # before the claim, so that a wrong log's services are not fenced
        if not loader.is_done:
            _check_epochs(archive)
            await stack.enter_async_context(aclosing(await loader.claim()))
            await loader.resume()  # another writer may have added more before it was fenced
            await set_mark(log, archive.url)
        yield loader
        # If the log has more than this archive, any mark is that of a later one.
        if not any(cursor.is_outrun for cursor in cursors.values()):
            await set_mark(log, None)


def _check_epochs(archive: ArchiveLog) -> None:
    """Readers would drop the orders of a new gateway whose epoch is below an archived one."""
    latest = max(archive.epochs.values(), default=0)
    if latest > next_epoch(0) + _EPOCH_SLACK_MS:
        raise InputError(
            f"{archive.url} was being written at {format_time(latest * 1_000_000)}, which by this "
            "machine's clock is still to come; set the clock, or load it after that time"
        )
