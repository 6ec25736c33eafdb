"""What the clients were told, and what the log, the feed and history hold, as plain data."""

import asyncio
import json
from dataclasses import dataclass

from aiokafka import AIOKafkaConsumer, TopicPartition

from curbside.log.urls import open_log
from curbside.tools.replay.recorded import records_from
from curbside_schemas.frames import GATEWAY, SIGNALS, Stream
from curbside_schemas.inputs import Input
from curbside_schemas.text import to_fields
from tests.soak.brokers import PREFIX
from tests.soak.exchange import PATIENCE_SECONDS
from tests.support.postgres import dump

UNITS = (0, 1)


@dataclass
class Evidence:
    requests: list  # over HTTP, each with its answer if it had one
    fix_requests: dict  # by ClOrdID
    fix_reports: list
    inputs: list  # those that readers take as valid, each with its `stream` and `number`
    events: list
    feed: list
    history: dict  # rows, by table


def gather(exchange):
    inputs, events = asyncio.run(_read_log(exchange.brokers.url))
    return Evidence(
        [request for member in exchange.members.values() for request in member.requests],
        dict(exchange.fix.requests),
        list(exchange.fix.reports),
        inputs,
        events,
        asyncio.run(_read_feed(exchange.brokers.servers)),
        asyncio.run(dump(exchange.dsn)),
    )


async def _read_log(url):
    inputs, events = [], []
    async with await open_log(url) as log:
        for stream in (SIGNALS, *(Stream("journal", unit) for unit in UNITS)):
            async for record in records_from(log, stream, GATEWAY):
                if isinstance(record, Input):
                    inputs.append(to_fields(record) | {"stream": stream, "number": record.number})
        for unit in UNITS:  # frame by frame, so that a repeat would show
            async for entry in log.entries(Stream("events", unit)):
                events += map(to_fields, entry.frame.records)
    return inputs, events


async def _read_feed(servers):
    """With none of Curbside's code, as a user's consumer would."""
    feed = []
    consumer = AIOKafkaConsumer(
        bootstrap_servers=servers, isolation_level="read_committed", auto_offset_reset="earliest"
    )
    async with consumer:
        for partition in (TopicPartition(f"{PREFIX}.marketdata", unit) for unit in UNITS):
            consumer.assign([partition])
            end = (await consumer.end_offsets([partition]))[partition]
            async with asyncio.timeout(PATIENCE_SECONDS + end / 1000):
                while await consumer.position(partition) < end:
                    batches = await consumer.getmany(timeout_ms=200)
                    feed += [json.loads(record.value) for record in batches.get(partition, [])]
    return feed
