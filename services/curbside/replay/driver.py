"""The replay driver: recorded input in, and events, feed and log out."""

from collections.abc import Callable, Iterator
from contextlib import aclosing
from dataclasses import dataclass
from itertools import chain, islice, takewhile
from typing import Final

from curbside import topology
from curbside.errors import ConfigError, Fenced, InputError
from curbside.log.base import Entry, Log, Writer
from curbside.replay import recorded, recovery
from curbside.replay.files.merge import Merged
from curbside.replay.lockstep import Lockstep
from curbside.replay.outputs import Sink, TimeOrder, time_of
from curbside.replay.staging import Staging
from curbside.replay.summary import Summary
from curbside.rulebook.config import load_rulebook
from curbside.rulebook.editions import Rulebook
from curbside_schemas.frames import GATEWAY
from curbside_schemas.times import NEVER, format_time
from curbside_schemas.values import Record

_INPUTS_PER_BATCH: Final = 2_000
_RECORDS_PER_SNAPSHOT: Final = 250_000


@dataclass
class Replay:
    """One run. Its outputs cover the whole log, however much of that was there before."""

    files: Merged | None = None
    rulebook: Rulebook | None = None  # None for the log's own, or else the shipped one
    log: Log | None = None
    until: int | None = None
    events: Sink | None = None
    feed: Sink | None = None
    on_progress: Callable[[int], object] = lambda ts: None

    async def run(self) -> Summary:
        rulebook = await self._choose_rulebook()
        units = rulebook.latest.units
        self._exchange = exchange = Lockstep(units, bool(self.feed or (self.log and self.files)))
        self._event_order, self._feed_order = TimeOrder(units), TimeOrder(units)
        self._summary = Summary()
        self._writer: Writer | None = None
        self._logged = 0
        inputs = await self._skip_logged(iter(self.files or ()))
        try:
            await self._recover()
            await self._run_inputs(inputs, rulebook)
            if self.until is not None and exchange.gateway.rulebook is not None:
                exchange.run_until(self.until)
            await self._commit(snapshot=True)
        finally:
            if self._writer is not None:
                await self._writer.aclose()
        self._release(NEVER)
        self._summary.inputs = exchange.gateway.number
        self._summary.ends = min(exchange.now, self.until or NEVER)
        return self._summary

    async def _choose_rulebook(self) -> Rulebook:
        start = None if self.log is None else await recorded.start_of(self.log)
        if start is None:
            rulebook = self.rulebook or load_rulebook()
            if self.log is not None and self.log.units != rulebook.latest.units:
                raise ConfigError(f"{self.log.url} was made with units = {self.log.units}")
            return rulebook
        # A later release may ship other defaults, so only the user's own layer is compared.
        if self.rulebook is not None and self.rulebook.layers[-1] != start.layers[-1]:
            raise ConfigError(
                "the log was begun under another configuration, and keeps its own; "
                "leave out --config, or use a new log"
            )
        return Rulebook(start.layers)

    async def _skip_logged(self, inputs: Iterator[Record]) -> Iterator[Record]:
        """Pass over the inputs that the log already has, so that a second run doubles nothing."""
        record = next(inputs, None)
        if self.log is not None and self.files is not None:
            async with aclosing(recorded.inputs_of(self.log)) as logged:
                async for old in logged:
                    self._logged = old.number
                    if record is None:
                        break
                    record.number = old.number
                    if record == old:
                        self._summary.already_logged += 1
                        record = next(inputs, None)
                    elif self._summary.already_logged and record.ts <= old.ts:
                        raise InputError(
                            f"{self.files.where}: the log has a different input here, at "
                            f"{format_time(old.ts)}; give the same files, or use a new log"
                        )
        return inputs if record is None else chain([record], inputs)

    async def _recover(self) -> None:
        if self.log is None:
            return
        staging = None
        if self.files is not None:
            names = [service.name for service in topology.services(self.log.units)]
            self._writer = await self.log.claim([GATEWAY, *names])
            written = await recovery.finish_pending(self.log, self._writer)
            staging = Staging(self._writer.epoch, written)
        async with aclosing(recovery.recompute(self.log, self._exchange)) as times:
            async for reached in times:
                self._release(reached)
        if staging is not None:
            await recovery.catch_up_publishers(self.log, self._exchange)
        self._exchange.staging = staging

    async def _run_inputs(self, inputs: Iterator[Record], rulebook: Rulebook) -> None:
        exchange, until = self._exchange, self.until
        first = next(inputs, None)
        if self.files is None or first is None:
            return
        if exchange.gateway.number > self._logged:
            raise Fenced("another writer added to the log as this replay began; run it again")
        if first.ts < exchange.now:
            raise InputError(
                f"{self.files.where}: the log has already reached {format_time(exchange.now)}, "
                "which is after this record; use a new log"
            )
        if exchange.gateway.rulebook is None:
            exchange.start(rulebook, min(first.ts, until or NEVER))
        inputs = chain([first], inputs)
        if until is not None:
            inputs = takewhile(lambda record: record.ts <= until, inputs)
        while batch := list(islice(inputs, _INPUTS_PER_BATCH)):
            for record in batch:
                exchange.submit(record)
            await self._commit(snapshot=False)
            self._release(exchange.now)

    async def _commit(self, snapshot: bool) -> None:
        """One batch holds inputs and all their effects, so a run can stop between any two."""
        exchange = self._exchange
        if self.log is None or self._writer is None or exchange.staging is None:
            return
        batch = exchange.staging.take()
        if not batch:
            return
        ends = await self._writer.append(batch)
        for runner in exchange.runners:
            for stream, frame in batch:
                if stream == runner.service.reads:
                    runner.inbox.take(Entry(ends[stream] - 1, 0, frame))
        if snapshot or max(r.since_snapshot for r in exchange.matchers) >= _RECORDS_PER_SNAPSHOT:
            for runner in exchange.runners:
                await runner.save(self.log, exchange.now)

    def _release(self, before: int) -> None:
        exchange, until = self._exchange, self.until
        events = self._event_order.release(exchange.events, before)
        feed = self._feed_order.release(exchange.feed, before)
        exchange.events, exchange.feed = [], []
        if until is not None and before > until:  # the log itself runs on past --until
            events = [event for event in events if time_of(event) <= until]
            feed = [message for message in feed if time_of(message) <= until]
        self._summary.add(events)
        if self.events is not None:
            self.events(events)
        if self.feed is not None:
            self.feed(feed)
        self.on_progress(exchange.now)
