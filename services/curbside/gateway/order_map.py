"""Which unit holds each of a firm's orders, so that a cancel can follow its order."""

from collections import defaultdict, deque

from curbside_schemas import events

Key = tuple[str, str]


class OrderMap:
    def __init__(self) -> None:
        self.live: dict[Key, int] = {}
        # Sent to a unit that has yet to answer: the unit and the input's number.
        self.pending: dict[Key, tuple[int, int]] = {}
        self._queues: defaultdict[int, deque[tuple[int, Key]]] = defaultdict(deque)

    def unit_of(self, firm: str, id: str) -> int | None:
        pending = self.pending.get((firm, id))
        return self.live.get((firm, id)) if pending is None else pending[0]

    def sent(self, key: Key, unit: int, number: int) -> None:
        self.pending[key] = (unit, number)
        self._queues[unit].append((number, key))

    def learn(self, event: events.Event) -> None:
        if isinstance(event, events.Accepted):
            self.live[event.firm, event.id] = event.unit
        elif isinstance(event, events.Replaced):
            self._forget(event.firm, event.previous_id, event.unit, 0)
            self.live[event.firm, event.id] = event.unit
        elif isinstance(event, events.Cancelled):
            self._forget(event.firm, event.id, event.unit, event.leaves)
        elif isinstance(event, events.Trade):
            self._forget(event.buy_firm, event.buy_id, event.unit, event.buy_leaves)
            self._forget(event.sell_firm, event.sell_id, event.unit, event.sell_leaves)
        if isinstance(
            event, events.Accepted | events.Replaced | events.Rejected | events.Cancelled
        ):
            self._answered(event.unit, event.cause)

    def _forget(self, firm: str, id: str | None, unit: int, leaves: int) -> None:
        if id is not None and not leaves and self.live.get((firm, id)) == unit:
            del self.live[firm, id]

    def _answered(self, unit: int, number: int) -> None:
        queue = self._queues[unit]
        while queue and queue[0][0] <= number:
            sent, key = queue.popleft()
            if self.pending.get(key) == (unit, sent):
                del self.pending[key]
