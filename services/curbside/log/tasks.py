"""Running coroutines side by side."""

import asyncio
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import Any, Self


@asynccontextmanager
async def task_group() -> AsyncIterator[asyncio.TaskGroup]:
    """The first task to fail cancels the rest, and its own error is the one raised."""
    try:
        async with asyncio.TaskGroup() as group:
            yield group
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None


async def run_together(*work: Coroutine[Any, Any, None]) -> None:
    async with task_group() as group:
        for coroutine in work:
            group.create_task(coroutine)


async def sleep_unless(stop: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        await asyncio.wait_for(stop.wait(), seconds)


async def wait_for_next(event: asyncio.Event, seconds: float) -> None:
    """Wait until the event is next set, or the time is up. For an event with one waiter."""
    event.clear()
    timer = asyncio.get_running_loop().call_later(seconds, event.set)
    try:
        await event.wait()
    finally:
        timer.cancel()


class Aside:
    """Lets one slow write at a time, such as a snapshot's, go on while a service works."""

    def __init__(self) -> None:
        self._task: asyncio.Task[None] | None = None

    @property
    def is_free(self) -> bool:
        if self._task is not None and self._task.done():
            task, self._task = self._task, None
            task.result()
        return self._task is None

    def start(self, write: Coroutine[Any, Any, None]) -> None:
        assert self._task is None
        self._task = asyncio.create_task(write)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, failure: type[BaseException] | None, *_: object) -> None:
        """The write is finished, or if the service has failed, dropped."""
        if self._task is not None and failure is not None:
            self._task.cancel()
        elif self._task is not None:
            await self._task
