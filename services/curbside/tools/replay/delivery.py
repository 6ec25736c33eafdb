"""Hands a replay's events, feed and depth to its summary and its sinks, in time order."""

from bisect import bisect_right
from typing import Any

from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.replay.outputs import Depth, Sink, TimeOrder, time_of
from curbside.tools.replay.pacing import Pacer
from curbside.tools.replay.summary import Summary
from curbside_schemas.values import Message


class Delivery:
    def __init__(
        self,
        exchange: Lockstep,
        until: int | None,
        events: Sink | None,
        feed: Sink | None,
        depth: Depth | None,
    ) -> None:
        self.summary = Summary()
        self._exchange = exchange
        self._until = until
        self._events, self._feed, self._depth = events, feed, depth
        exchange.watch = None if depth is None else depth.watch
        units = len(exchange.matchers)
        self._event_order, self._feed_order = TimeOrder(units), TimeOrder(units)
        self._depth_order = TimeOrder(units)

    def release(self, before: int) -> None:
        """Pass on what the exchange has produced. Nothing still to come precedes `before`."""
        self._deliver(*self._take(before))

    async def release_paced(self, before: int, pacer: Pacer) -> None:
        """The same, for output that was worked out ahead of its time."""
        events, feed, depth = self._take(before)
        held = sent = shown = 0
        for index, event in enumerate(events):
            if index and time_of(event) == time_of(events[index - 1]):
                continue
            if pacer.should_pause(ts := time_of(event)):
                due = bisect_right(feed, ts - 1, sent, key=time_of)
                depth_due = bisect_right(depth, ts - 1, shown, key=time_of)
                self._deliver(events[held:index], feed[sent:due], depth[shown:depth_due])
                held, sent, shown = index, due, depth_due
                await pacer.wait(ts)
        self._deliver(events[held:], feed[sent:], depth[shown:])

    def _take(self, before: int) -> tuple[list[Message], list[Message], list[Any]]:
        exchange, until = self._exchange, self._until
        events = self._event_order.release(exchange.events, before)
        feed = self._feed_order.release(exchange.feed, before)
        depth = self._depth_order.release(exchange.depth, before)
        exchange.events, exchange.feed, exchange.depth = [], [], []
        if until is not None and before > until:  # the log itself runs on past --until
            events = [event for event in events if time_of(event) <= until]
            feed = [message for message in feed if time_of(message) <= until]
            depth = [packet for packet in depth if time_of(packet) <= until]
        return events, feed, depth

    def _deliver(self, events: list[Message], feed: list[Message], depth: list[Any]) -> None:
        self.summary.add(events)
        if self._events is not None:
            self._events(events)
        if self._feed is not None:
            self._feed(feed)
        if self._depth is not None:
            self._depth.write(depth)
