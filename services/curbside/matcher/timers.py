"""Orders that wait for a moment in log time."""

from heapq import heapify, heappop, heappush

from curbside.matcher.book.interest import Interest
from curbside_schemas.times import NEVER


class Timers:
    """A timer is not removed with its order, so whoever pops one checks that it still applies."""

    def __init__(self) -> None:
        self._heap: list[tuple[int, int, int, Interest]] = []
        self._added = 0
        self._sweep_at = 1024

    @property
    def next_due(self) -> int:
        return self._heap[0][0] if self._heap else NEVER

    def add(self, due: int, order: Interest) -> None:
        self._added += 1
        heappush(self._heap, (due, order.number, self._added, order))
        if len(self._heap) >= self._sweep_at:  # or cancelled GTD orders would pile up for months
            self._heap = [timer for timer in self._heap if timer[3].leaves]
            heapify(self._heap)
            self._sweep_at = 2 * len(self._heap) + 1024

    def pending(self) -> set[tuple[int, int]]:
        """When each timer is due, and the number of its order."""
        return {(due, number) for due, number, _, _ in self._heap}

    def pop_due(self, now: int) -> list[Interest]:
        due = []
        while self.next_due <= now:
            order = heappop(self._heap)[3]
            if order.leaves:
                due.append(order)
        return due
