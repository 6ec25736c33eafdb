"""One risk counter: what a firm has done within a window, or in the trading day."""

from collections import deque
from datetime import date
from typing import Final

from curbside.rulebook.risk_settings import RiskLimit
from curbside.rulebook.rounding import divide_up, round_up
from curbside_schemas.values import RiskCounter

# A window keeps this many instants exactly. Further ones share as many slices of its length.
EXACT_ENTRIES: Final = 4096


class Counter:
    """Amounts are in billionths. `underlying` is None if it counts for the whole firm."""

    def __init__(self, underlying: str | None, limit: RiskLimit, rolling: bool) -> None:
        self.underlying = underlying
        self.kind: RiskCounter = limit.counter
        self.limit = int(limit.limit)
        self.window = int(limit.window)  # 0 for the trading day
        self.rolling = rolling
        self.total = 0
        self.day = date.min  # the trade date that a day's total is for
        self.entries: deque[tuple[int, int]] = deque()  # when an amount lapses, and the amount

    def age(self, now: int, day: date) -> None:
        """Take off what no longer counts. Nothing else needs the time, so there is no timer."""
        if not self.window and day != self.day:
            self.total, self.day = 0, day
        while self.entries and self.entries[0][0] <= now:
            self.total -= self.entries.popleft()[1]

    def add(self, amount: int, now: int) -> None:
        self.total += amount
        if not self.window:
            return
        entries, lapses = self.entries, now + self.window
        if len(entries) >= EXACT_ENTRIES:  # an amount may then count a little longer, never less
            lapses = round_up(lapses, divide_up(self.window, EXACT_ENTRIES))
        if entries and (lapses <= entries[-1][0] or not self.rolling):
            lapses, earlier = entries.pop()
            amount += earlier
        entries.append((lapses, amount))

    def zero(self) -> None:
        self.total = 0
        self.entries.clear()

    @property
    def is_reached(self) -> bool:
        return self.total >= self.limit
