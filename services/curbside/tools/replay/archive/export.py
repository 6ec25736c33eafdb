"""Archives a log, while live services may be writing to it."""

from collections.abc import AsyncGenerator
from contextlib import aclosing
from dataclasses import dataclass, field
from typing import BinaryIO

from curbside.log.base import Log
from curbside.log.seek import end_of
from curbside.tools.replay.archive.layout import ArchiveWriter, Index
from curbside_schemas.frames import Stream, encode_frame


@dataclass
class Exported:
    records: int = 0
    size: int = 0
    epochs: dict[str, int] = field(default_factory=dict)


async def export_log(log: Log, file: BinaryIO) -> Exported:
    # Downstream ends are taken first, so that no output is archived without its input.
    ends = {stream: await end_of(log, stream) for stream in reversed(log.streams())}
    archive, exported, sections = ArchiveWriter(file), Exported(), []
    for stream in log.streams():
        async with aclosing(_frames(log, stream, ends[stream], exported)) as frames:
            sections.append(await archive.add(stream, frames))
    archive.finish(Index(log.units, sections, exported.epochs))
    exported.size = archive.size
    return exported


async def _frames(log: Log, stream: Stream, end: int, tally: Exported) -> AsyncGenerator[bytes]:
    async with aclosing(log.entries(stream)) as stored_frames:
        async for offset, appended_ns, frame in stored_frames:
            if offset >= end:
                return
            if frame.live:  # the next log will append it at another time
                frame.appended_ns = appended_ns
            tally.records += len(frame.records)
            tally.epochs[frame.source] = max(frame.epoch, tally.epochs.get(frame.source, 0))
            yield encode_frame(frame)
