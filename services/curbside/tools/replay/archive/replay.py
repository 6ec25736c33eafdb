"""Replays an archive and, given a log, loads it there too."""

from curbside.log.base import Log
from curbside.tools.replay.archive.load import Loader, loading
from curbside.tools.replay.archive.log import ArchiveLog
from curbside.tools.replay.driver import Replay
from curbside.tools.replay.pacing import Pacer
from curbside.tools.replay.summary import Summary
from curbside_schemas.times import NEVER


async def replay_archive(run: Replay, archive: ArchiveLog, log: Log | None) -> Summary:
    """The run's outputs are recomputed from the archive. The log gets what the archive holds."""
    run.log = archive
    if log is None:
        return await run.run()
    async with loading(archive, log, run.pacer) as loader:
        if run.pacer is not None:
            run.pacer = _LoadingPacer(run.pacer, loader)
        summary = await run.run()
        await loader.load(run.until or NEVER)
    summary.loaded = loader.loaded
    return summary


class _LoadingPacer(Pacer):
    """Spends the wait for the replay's next event in loading the records that fall due."""

    def __init__(self, pacer: Pacer, loader: Loader) -> None:
        super().__init__(pacer.speed)
        self._pacer = pacer
        self._loader = loader
        self._resumed_at = loader.reached

    def should_pause(self, ts: int) -> bool:
        return ts > self._resumed_at and self._pacer.should_pause(ts)

    async def wait(self, ts: int) -> None:
        await self._loader.load(ts)
        await self._pacer.wait(ts)
