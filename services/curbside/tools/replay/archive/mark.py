"""Marks a log while an archive is being loaded into it, so that part is not taken for the whole.

The mark is kept among the snapshots. That leaves the log's records equal to the archive's, and
keeps it out of any archive that is made from the log.
"""

from contextlib import suppress
from typing import Final

import msgspec
from msgspec import Struct

from curbside.errors import LogError
from curbside.log.base import Log
from curbside_schemas.times import NEVER

_NAME: Final = "archive-load"


class PartLoaded(LogError):
    exit_status = 1


class _Mark(Struct):
    turn: int = 0  # stands for the snapshot's time, so that the latest mark is found first
    archive: str | None = None  # None once the load has finished


async def set_mark(log: Log, archive: str | None) -> None:
    if archive is not None:  # a file's name need not be UTF-8
        archive = archive.encode(errors="replace").decode()
    if (latest := await _latest(log)).archive != archive:
        mark = _Mark(latest.turn + 1, archive)
        await log.save_snapshot(_NAME, mark.turn, msgspec.json.encode(mark))


async def check_whole(log: Log) -> None:
    if (archive := (await _latest(log)).archive) is not None:
        raise PartLoaded(
            f"{log.url} holds only part of {archive}: its load was cut short, or is still running; "
            "to finish it, replay the archive again with the same --log"
        )


async def _latest(log: Log) -> _Mark:
    async for saved in log.snapshots(_NAME, NEVER):
        with suppress(msgspec.DecodeError, UnicodeDecodeError):
            return msgspec.json.decode(saved, type=_Mark)
    return _Mark()
