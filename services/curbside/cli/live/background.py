"""Work that must hold up neither the event loop nor the end of the process."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from threading import Thread
from typing import Any, TypeVar

T = TypeVar("T")


async def in_background(work: Callable[[], T]) -> T:
    """As `asyncio.to_thread`, but the process does not wait for the thread before it exits."""
    outcome: Future[T] = Future()
    outcome.set_running_or_notify_cancel()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(outcome)


async def unless_stopped(work: Awaitable[T], stop: asyncio.Event) -> T | None:
    """None if the work was cancelled by the stop."""
    working = asyncio.ensure_future(work)
    both: list[asyncio.Future[Any]] = [working, asyncio.ensure_future(stop.wait())]
    try:
        await asyncio.wait(both, return_when=asyncio.FIRST_COMPLETED)
        return working.result() if working.done() else None
    finally:
        for each in both:
            each.cancel()
        await asyncio.wait(both)
