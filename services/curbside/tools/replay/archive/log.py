"""An archive as a log that can only be read, so that it replays like any other."""

from collections.abc import AsyncIterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Final

from curbside.errors import LogError
from curbside.log.base import Log, Reader, StoredFrame, Writer, decode_stored_frame
from curbside.tools.replay.archive.layout import Section, read_index, read_section
from curbside_schemas.frames import Stream

_FRAMES_PER_POLL: Final = 16


class ArchiveLog(Log):
    def __init__(self, path: Path, name: str | None = None) -> None:
        """Refuses a file that is damaged anywhere."""
        self.url = name or str(path)
        self._path = path
        index = read_index(path, self.url)
        self.units, self.epochs = index.units, index.epochs
        self._sections = {section.stream: section for section in index.sections}

    async def reader(self, stream: Stream, offset: int = 0) -> Reader:
        return _SectionReader(self._path, self._sections[stream], offset)

    async def claim(self, sources: Sequence[str], again: int | None = None) -> Writer:
        raise LogError(f"{self.url} is an archive; load it with `curbside replay FILE --log URL`")

    async def save_snapshot(self, name: str, ts: int, data: bytes) -> None:
        """Snapshots are a cache, which an archive does without."""

    async def snapshots(self, name: str, at_or_before: int) -> AsyncIterator[bytes]:
        none: tuple[bytes, ...] = ()
        for snapshot in none:
            yield snapshot

    async def aclose(self) -> None:
        """Each reader has the file open for itself."""


class _SectionReader(Reader):
    def __init__(self, path: Path, section: Section, offset: int) -> None:
        self._file = path.open("rb")
        self._section = section
        self._frames = islice(enumerate(read_section(self._file, section)), offset, None)
        self._offset = offset

    async def poll(self, timeout: float) -> list[StoredFrame]:
        frames = list(islice(self._frames, _FRAMES_PER_POLL))
        self._offset += len(frames)
        return [
            decode_stored_frame(self._section.stream, offset, 0, data) for offset, data in frames
        ]

    async def lag(self) -> int:
        return max(self._section.frames - self._offset, 0)

    async def aclose(self) -> None:
        self._file.close()
