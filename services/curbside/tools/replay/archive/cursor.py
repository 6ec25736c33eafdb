"""A place in one of an archive's streams, which moves by record and knows each record's time."""

from bisect import bisect_right
from collections.abc import AsyncIterator
from copy import copy

from msgspec.structs import replace

from curbside.log.base import StoredFrame
from curbside.log.sequencer import Sequencer
from curbside.tools.replay.outputs import time_of
from curbside_schemas.frames import Frame
from curbside_schemas.times import NEVER


class Cursor:
    """Call `turn` once before anything else. A frame that is split keeps its records' seqs."""

    def __init__(self, stored_frames: AsyncIterator[StoredFrame]) -> None:
        self._stored_frames = stored_frames
        self._sequencer = Sequencer()
        self._frame: Frame | None = None
        self._at = 0
        self._taken: list[Frame] = []
        self.now = 0  # the time of the last record passed
        self.is_outrun = False  # whether the log has more of this stream than the archive
        self.counts: dict[str, int] = {}  # by source, how many of its records have been passed

    async def turn(self) -> None:
        """Move to the next frame that has any records."""
        self._frame, self._at = None, 0
        async for stored in self._stored_frames:
            frame = stored.frame
            # A sequencer gives live records their times, but they must be loaded as they were sent.
            copied = replace(frame, records=list(map(copy, frame.records))) if frame.live else frame
            self._sequencer.take(stored._replace(frame=copied))
            if frame.records:
                self._frame = frame
                return

    @property
    def next_time(self) -> int:
        return self._time_at(self._at)

    @property
    def frame_ends(self) -> int:
        return max(self.next_time, self._time_at(-1))

    def _time_at(self, index: int) -> int:
        if self._frame is None:
            return NEVER
        return self._sequencer.now if self._frame.live else time_of(self._frame.records[index])

    async def advance(self, until: int) -> int:
        """Take the records up to and at a time, and say how many they are."""
        count = 0
        while (frame := self._frame) is not None and self.next_time <= until:
            end = len(frame.records)
            if not frame.live:
                end = bisect_right(frame.records, until, self._at + 1, key=time_of)
            records = frame.records[self._at : end]
            if self._at and self._taken:  # more of the same frame
                self._taken[-1].records += records
            else:
                self._taken.append(replace(frame, seq=frame.seq + self._at, records=records))
            count += len(records)
            await self._pass(frame, end)
        return count

    def taken(self) -> list[Frame]:
        frames, self._taken = self._taken, []
        return frames

    @property
    def is_done(self) -> bool:
        return self._frame is None

    async def skip(self, stored: StoredFrame) -> bool:
        """Pass over what a log already has, however it is framed there. False if it differs."""
        logged = replace(stored.frame, appended_ns=stored.appended_ns if stored.frame.live else 0)
        while logged.records and (frame := self._frame) is not None:
            size = min(len(logged.records), len(frame.records) - self._at)
            records = frame.records[self._at : self._at + size]
            ours = replace(frame, seq=frame.seq + self._at, records=records)
            if ours != replace(logged, records=logged.records[:size]):
                return False
            logged = replace(logged, seq=logged.seq + size, records=logged.records[size:])
            await self._pass(frame, self._at + size)
        if logged.records:
            self.is_outrun = True
        return True

    async def _pass(self, frame: Frame, end: int) -> None:
        self.now = self._time_at(end - 1)
        self.counts[frame.source] = max(frame.seq + end, self.counts.get(frame.source, 0))
        self._at = end
        if end == len(frame.records):
            await self.turn()
