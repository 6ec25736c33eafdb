"""Keeps a run as a log, for a caller that is not async and may be inside an event loop."""

import asyncio
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack
from typing import Any

from curbside.log.urls import open_log
from curbside.tools.inspection.keeping import keeping
from curbside.tools.replay.lockstep import Lockstep


class KeptLog:
    """Its event loop has a thread of its own, and runs only while the caller waits for it."""

    def __init__(self, url: str, exchange: Lockstep) -> None:
        self._thread = ThreadPoolExecutor(1, "curbside-log")
        self._loop = asyncio.new_event_loop()
        self._stack = AsyncExitStack()
        try:
            self._wait_for(self._open(url, exchange))
        except BaseException:
            self.close()
            raise

    async def _open(self, url: str, exchange: Lockstep) -> None:
        log = await self._stack.enter_async_context(await open_log(url, len(exchange.matchers)))
        self._commit = await self._stack.enter_async_context(keeping(log, exchange))

    def commit(self) -> None:
        async def commit() -> None:
            await self._commit()

        self._wait_for(commit())

    def close(self) -> None:
        try:
            self._wait_for(self._stack.aclose())
            self._wait_for(self._loop.shutdown_default_executor())
        finally:
            self._thread.shutdown()
            self._loop.close()

    def _wait_for(self, work: Coroutine[Any, Any, None]) -> None:
        self._thread.submit(self._loop.run_until_complete, work).result()
