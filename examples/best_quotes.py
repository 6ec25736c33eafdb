"""Keeps the best bid and offer of every series, and prints each change.

    export CURBSIDE_TOKEN=...
    python examples/best_quotes.py
    python examples/best_quotes.py --kafka 127.0.0.1:9092 --topic curbside.marketdata

Both ways begin with the gateway's snapshot, so it does not matter when you join.
"""

import argparse
import asyncio
import os
import sys
from collections.abc import AsyncIterator
from contextlib import suppress

import msgspec
from aiokafka import AIOKafkaConsumer, TopicPartition

from curbside.client import Client
from curbside.errors import CurbsideError
from curbside_schemas.feed import AnyFeedMessage, Listing, Quote


async def from_gateway(client: Client) -> AsyncIterator[AnyFeedMessage]:
    async with client.feed() as feed:  # it reconnects, and misses nothing
        async for message in feed:
            yield message


async def from_kafka(client: Client, broker: str, topic: str) -> AsyncIterator[AnyFeedMessage]:
    snapshot = await client.snapshot()
    for message in snapshot.messages:
        yield message
    last = snapshot.after
    # The feed is written in transactions, and an aborted one must not be read.
    async with AIOKafkaConsumer(
        bootstrap_servers=broker, isolation_level="read_committed", auto_offset_reset="none"
    ) as consumer:
        consumer.assign([TopicPartition(topic, unit) for unit in range(len(last))])
        for unit, offset in enumerate(snapshot.offsets):
            consumer.seek(TopicPartition(topic, unit), offset)
        async for record in consumer:
            message = msgspec.json.decode(record.value, type=AnyFeedMessage)
            if message.seq != last[message.unit] + 1:
                sys.exit(f"unit {message.unit} has a gap; is {topic} this gateway's topic?")
            last[message.unit] = message.seq
            yield message


async def main(options: argparse.Namespace, token: str) -> None:
    best: dict[str, Quote] = {}
    async with Client(options.gateway, token) as client:
        kafka = options.kafka and from_kafka(client, options.kafka, options.topic)
        async for message in kafka or from_gateway(client):
            if isinstance(message, Quote):
                best[message.symbol] = quote = message
                bid = f"{quote.bid_qty} x {quote.bid or '-'}"
                ask = f"{quote.ask_qty} x {quote.ask or '-'}"
                print(f"{quote.symbol}  {bid} | {ask}  ({len(best)} series)", flush=True)
            elif isinstance(message, Listing) and not message.active:
                best.pop(message.symbol, None)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Keep the best bid and offer from the feed.")
    parser.add_argument("--gateway", default="http://127.0.0.1:8000")
    parser.add_argument("--kafka", metavar="HOST:PORT", help="read the topic, not the WebSocket")
    parser.add_argument("--topic", default="curbside.marketdata")
    options = parser.parse_args()
    token = os.environ.get("CURBSIDE_TOKEN") or sys.exit("set CURBSIDE_TOKEN to any of the tokens")
    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(main(options, token))
    except CurbsideError as error:
        sys.exit(str(error))
