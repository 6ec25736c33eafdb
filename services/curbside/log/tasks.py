"""Running coroutines side by side."""

import asyncio
from collections.abc import Coroutine
from typing import Any


async def run_together(*work: Coroutine[Any, Any, None]) -> None:
    """Wait for all. The first to fail cancels the rest, and its own error is the one raised."""
    try:
        async with asyncio.TaskGroup() as group:
            for coroutine in work:
                group.create_task(coroutine)
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None


async def wait_for_next(event: asyncio.Event, seconds: float) -> None:
    """Wait until the event is next set, or the time is up. For an event with one waiter."""
    event.clear()
    timer = asyncio.get_running_loop().call_later(seconds, event.set)
    try:
        await event.wait()
    finally:
        timer.cancel()
