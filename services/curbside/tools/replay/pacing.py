"""Holds a replay to a multiple of real time."""

import asyncio
import math
import time
from collections.abc import Awaitable, Callable
from typing import Final

from curbside_schemas.times import SECOND

_LONGEST_BATCH_SECONDS: Final = 0.05


class Pacer:
    """The first time that it waits for is due at once, and the rest are measured from that.

    So delays do not add up: a replay that has fallen behind runs flat out until it has caught up.
    """

    def __init__(
        self,
        speed: float,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], Awaitable[object]] = asyncio.sleep,
    ) -> None:
        self.speed = speed
        self._clock = clock
        self._sleep = sleep
        self._origin: tuple[int, float] | None = None
        self._paused_at = -math.inf

    def should_pause(self, ts: int) -> bool:
        """Whether to commit what is in hand and `wait`, before going on to time `ts`.

        Records that are already due share a commit, but none is held back for long.
        """
        now = self._clock()
        return now - self._paused_at >= _LONGEST_BATCH_SECONDS or self._due(ts) > now

    async def wait(self, ts: int) -> None:
        self._origin = self._origin or (ts, self._clock())
        await self._sleep(max(self._due(ts) - self._clock(), 0))
        self._paused_at = self._clock()

    def _due(self, ts: int) -> float:
        if self._origin is None:
            return math.inf
        first_ts, began = self._origin
        return began + (ts - first_ts) / SECOND / self.speed


def parse_speed(text: str) -> float:
    try:
        speed = float(text)
    except ValueError:
        speed = math.nan
    if not 0 < speed < math.inf:
        raise ValueError(f"{text[:40]!r} is not a speed; give a number above 0, such as 1 or 60")
    return speed
