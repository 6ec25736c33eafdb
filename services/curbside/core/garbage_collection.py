"""Keeps Python's cycle collector away from the book.

A full collection of 300,000 orders stops the process for most of a second, and finds nothing:
an order's cycles are broken when it retires. So only young objects are collected while trading.
"""

import asyncio
import gc
import time
from typing import Final

_YOUNG: Final = 2_000
_NEVER: Final = 2**31 - 1
_LOOK_SECONDS: Final = 600
_IDLE_SECONDS: Final = 10
_IDLE_SHARE: Final = 0.02


def limit_garbage_collection() -> None:
    gc.freeze()
    gc.set_threshold(_YOUNG, 2, _NEVER)


async def collect_when_idle() -> None:
    """Closed connections do leave old cycles. They go when the process has nothing else to do."""

    while True:
        await asyncio.sleep(_LOOK_SECONDS)
        before = time.process_time()
        await asyncio.sleep(_IDLE_SECONDS)
        if time.process_time() - before < _IDLE_SECONDS * _IDLE_SHARE:
            gc.collect()
