"""The state of the feed, for a consumer that joins late."""

import asyncio
from contextlib import aclosing, suppress
from typing import Final

import msgspec

from curbside.core.machine import Machine
from curbside.errors import LogUnavailable
from curbside.gateway.http.messages import Sales, Snapshot
from curbside.gateway.service import GatewayService
from curbside.log.runner import Runner, Service
from curbside.log.seek import end_of
from curbside.log.service import IDLE_SECONDS
from curbside.log.tasks import sleep_unless
from curbside_schemas import feed
from curbside_schemas.frames import Stream
from curbside_schemas.values import Message

_MESSAGES_PER_SAVE: Final = 50_000
_Latest = dict[str, feed.AnyFeedMessage]


class FeedState(Machine):
    """The messages of one unit that no later one has superseded."""

    def __init__(self) -> None:
        self.seq = 0
        self.latest: _Latest = {}
        self.sales: dict[str, Sales] = {}

    def apply(self, record: Message) -> list[Message]:
        assert isinstance(record, feed.FeedMessage)
        self.seq = record.seq
        match record:
            case feed.Quote():
                self.latest[f"quote {record.symbol}"] = record
            case feed.Status():
                self.latest[f"status {record.root}"] = record
            case feed.IndexValue(is_close=True):
                self.latest[f"close {record.underlying}"] = record
            case feed.IndexValue():
                self.latest[f"index {record.underlying}"] = record
            case feed.Listing(active=True):
                self.latest[f"listing {record.symbol}"] = record
            case feed.Listing():
                self.latest.pop(f"listing {record.symbol}", None)
                self.latest.pop(f"quote {record.symbol}", None)
                self.sales.pop(record.symbol, None)
            case feed.ComplexQuote(bid=None, ask=None, synthetic_bid=None, synthetic_ask=None):
                self.latest.pop(f"quote {record.symbol}", None)  # strategies come and go
            case feed.ComplexQuote():
                self.latest[f"quote {record.symbol}"] = record
            case feed.Auction():
                self.latest[f"auction {record.auction_id}"] = record
            case feed.AuctionEnd():
                self.latest.pop(f"auction {record.auction_id}", None)
            case feed.Halt(active=True):
                self.latest[f"halt {record.root} {record.reason}"] = record
            case feed.Halt():
                self.latest.pop(f"halt {record.root} {record.reason}", None)
            case feed.Trade() if f"listing {record.symbol}" in self.latest:
                sales = self._sales_on(record)
                volume = record.qty + (sales.volume if sales else 0)
                self.sales[record.symbol] = Sales(
                    record.symbol, record.trade_date, volume, record.price, record.trade_id
                )
            case feed.Correction() if sales := self._sales_on(record):
                self.sales[record.symbol] = _corrected(sales, record)
        return []

    def _sales_on(self, trade: feed.Trade | feed.Correction) -> Sales | None:
        sales = self.sales.get(trade.symbol)
        return sales if sales and sales.trade_date == trade.trade_date else None

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode((self.seq, self.latest, self.sales))

    def restore(self, saved: bytes) -> None:
        shape = tuple[int, _Latest, dict[str, Sales]]
        self.seq, self.latest, self.sales = msgspec.msgpack.decode(saved, type=shape)


def _corrected(sales: Sales, correction: feed.Correction) -> Sales:
    busted = correction.qty if correction.new_price is None else 0
    last = correction.new_price if correction.trade_id == sales.last_trade_id else sales.last
    return msgspec.structs.replace(sales, volume=sales.volume - busted, last=last)


class FeedKeeper:
    """Follows the feed a few times a second, rather than at every order, and when asked."""

    def __init__(self, gateway: GatewayService) -> None:
        self._gateway = gateway
        self._runners = [
            Runner(Service(f"feed-state-{unit}", Stream("marketdata", unit), (), FeedState))
            for unit in range(gateway.log.units)
        ]
        self._lock = asyncio.Lock()

    async def snapshot(self) -> Snapshot:
        await self._catch_up()
        states = [each.machine for each in self._runners if isinstance(each.machine, FeedState)]
        messages = [m for s in states for m in sorted(s.latest.values(), key=lambda m: m.seq)]
        offsets = [runner.sequencer.offset for runner in self._runners]
        sales = [each for state in states for each in state.sales.values()]
        return Snapshot([state.seq for state in states], messages, offsets, sales)

    async def run(self, stop: asyncio.Event) -> None:
        while not stop.is_set():
            with suppress(LogUnavailable):  # the gateway reports the outage
                await self._catch_up()
                await self._save(_MESSAGES_PER_SAVE)
            await sleep_unless(stop, IDLE_SECONDS)
        await self._save(1)

    async def _catch_up(self) -> None:
        log = self._gateway.log
        async with self._lock:
            for runner in self._runners:
                stream = runner.service.reads
                if not runner.sequencer.offset:
                    await runner.restore(log)
                end = await end_of(log, stream)
                async with aclosing(log.entries(stream, runner.sequencer.offset)) as frames:
                    async for stored in frames:
                        runner.consume(stored)
                        if runner.sequencer.offset >= end:
                            break

    async def _save(self, when_behind_by: int) -> None:
        for runner in self._runners:
            if runner.since_snapshot >= when_behind_by:
                await runner.save(self._gateway.log, self._gateway.now)
