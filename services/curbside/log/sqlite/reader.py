"""Reads one stream, and checks every frame."""

import asyncio
import time
from contextlib import closing
from typing import Any, Final

from curbside.errors import LogDamaged
from curbside.log.base import Reader, StoredFrame
from curbside.log.sqlite.database import Database, frame_checksum
from curbside_schemas.frames import Stream

_FRAMES_PER_POLL: Final = 64
_BYTES_PER_POLL: Final = 1 << 20
_FRAMES: Final = """
    SELECT offset, appended_ns, checksum, data FROM frames
    WHERE stream = ? AND offset >= ? AND offset < ? ORDER BY offset"""


class SqliteReader(Reader):
    def __init__(self, file: Database, stream: Stream, offset: int) -> None:
        self._file = file
        self._stream = stream
        self._offset = offset

    async def poll(self, timeout: float) -> list[StoredFrame]:
        deadline = time.monotonic() + timeout
        await asyncio.sleep(0)  # a long catch-up must not starve the other tasks
        while not (lag := await self.lag()) and (left := deadline - time.monotonic()) > 0:
            await self._file.wait_for_append(self._stream, left)
        if not lag:
            return []
        frames = [self._checked(*row) for row in self._rows(min(lag, _FRAMES_PER_POLL))]
        if not frames:
            raise self._missing()
        return frames

    def _rows(self, count: int) -> list[Any]:
        """No more than a megabyte or so, since decoded frames take many times their size."""
        rows, size, first = [], 0, self._offset
        try:
            with self._file.errors():
                found = self._file.db.execute(_FRAMES, (str(self._stream), first, first + count))
                with closing(found):
                    for row in found:
                        rows.append(row)
                        if isinstance(data := row[-1], bytes):
                            size += len(data)
                        if size >= _BYTES_PER_POLL:
                            break
        except LogDamaged as error:
            where = f"{self._stream} offset {first + len(rows)}"
            raise LogDamaged(f"{where} cannot be read: {error}") from None
        return rows

    def _checked(self, offset: int, appended_ns: int, checksum: int, data: object) -> StoredFrame:
        stream = self._stream
        if offset != self._offset:
            raise self._missing()
        if not isinstance(data, bytes) or checksum != frame_checksum(
            stream, offset, appended_ns, data
        ):
            raise LogDamaged(f"{stream} offset {offset} is damaged: its checksum is wrong")
        self._offset += 1
        return self.decode(stream, offset, appended_ns, data)

    def _missing(self) -> LogDamaged:
        return LogDamaged(f"{self._stream} offset {self._offset} is missing from the log")

    async def lag(self) -> int:
        with self._file.errors():
            end = self._file.number("SELECT offset FROM ends WHERE stream = ?", str(self._stream))
        if end < self._offset:
            raise LogDamaged(f"{self._stream} ends before offset {self._offset}")
        return end - self._offset

    async def aclose(self) -> None:
        """The log owns the connection."""
