# mypy: disable-error-code="import-untyped"
"""aiokafka's producer, with every wait bounded. After one failure it is good only for closing."""

import asyncio
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from typing import Any, Final, Self

from aiokafka import AIOKafkaProducer, errors
from aiokafka.producer import sender as aiokafka_sender

from curbside.log.kafka.cluster import Partition
from curbside.log.kafka.failures import FAILURES, explain
from curbside.log.kafka.records import Keyed
from curbside.log.kafka.settings import Settings

TRANSACTION_SECONDS: Final = 10  # how long a dead writer's transaction can hold up readers
_START_SECONDS: Final = 20  # a cluster's first transaction waits for the transaction log
_STEP_SECONDS: Final = 8
_CLOSE_SECONDS: Final = 1
_BATCH_BYTES: Final = 512 << 10

# A transaction is turned away until the last one's markers are written, which takes a millisecond
# or two. aiokafka would wait 20 ms to try again, with orders queueing, and has no option for it.
aiokafka_sender.BACKOFF_OVERRIDE = 0.002


class Producer:
    def __init__(self, settings: Settings, transactional_id: str | None) -> None:
        self._servers = settings.servers
        self._transactional = transactional_id is not None
        self._kafka = AIOKafkaProducer(
            bootstrap_servers=[str(broker) for broker in settings.brokers],
            client_id="curbside",
            enable_idempotence=True,
            transactional_id=transactional_id,
            transaction_timeout_ms=TRANSACTION_SECONDS * 1000,
            max_batch_size=_BATCH_BYTES,
            request_timeout_ms=4000,
            retry_backoff_ms=25,
            **settings.security,
        )

    @classmethod
    async def start(cls, settings: Settings, transactional_id: str | None = None) -> Self:
        """Starting fences the last producer with this id, and settles its open transaction."""
        producer = cls(settings, transactional_id)
        try:
            async with producer._within(_START_SECONDS):
                await producer._kafka.start()
        except BaseException:
            await producer.aclose()
            raise
        return producer

    async def write(self, records: Mapping[Partition, Sequence[Keyed]]) -> dict[Partition, int]:
        """Returns the offset that follows on each partition. With an id, it is one transaction."""
        if self._transactional:
            async with self._within(_STEP_SECONDS):
                await self._kafka.begin_transaction()
        # aiokafka would commit even after a failed send, so every one is awaited first.
        sends = [self._send(partition, keyed) for partition, keyed in records.items()]
        ends = {}
        outcomes = await asyncio.gather(*sends, return_exceptions=True)
        for partition, outcome in zip(records, outcomes, strict=True):
            if isinstance(outcome, BaseException):
                raise outcome
            ends[partition] = outcome
        if self._transactional:
            async with self._within(_STEP_SECONDS):
                await self._kafka.commit_transaction()
        return ends

    async def _find(self, topic: str) -> None:
        """Left to itself, aiokafka asks for a topic by name, and the broker may then create it."""
        client = self._kafka.client
        if client.cluster.partitions_for_topic(topic) is None:
            await client.force_metadata_update()
        if client.cluster.partitions_for_topic(topic) is None:
            raise errors.KafkaError(f"{topic} has no leader, or has been deleted")

    async def _send(self, partition: Partition, records: Sequence[Keyed]) -> int:
        """One batch at a time, so that none can land after an earlier one has failed."""
        batch = self._kafka.create_batch()
        for key, value in records:
            if batch.append(key=key, value=value, timestamp=None) is None:
                await self._send_batch(partition, batch)
                batch = self._kafka.create_batch()
                batch.append(key=key, value=value, timestamp=None)  # the first always fits
        return await self._send_batch(partition, batch)

    async def _send_batch(self, partition: Partition, batch: Any) -> int:
        async with self._within(_STEP_SECONDS):
            await self._find(partition.topic)
            sent = await self._kafka.send_batch(batch, partition.topic, partition=partition.number)
            return int((await sent).offset + batch.record_count())

    @asynccontextmanager
    async def _within(self, seconds: float) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout(seconds):
                yield
        # aiokafka checks the state of a transaction with `assert`, and its sender can end one.
        except (*FAILURES, AssertionError) as error:
            raise explain(error, self._servers) from None

    async def aclose(self) -> None:
        """Drop whatever is unsent. `stop` alone would go on trying to send it for ever."""
        kafka = self._kafka
        if (sender := kafka._sender.sender_task) is not None:
            for _ in range(2):  # the first lets requests in flight end; the second does not
                sender.cancel()
                await asyncio.wait([sender], timeout=_CLOSE_SECONDS)
        self._forget_unsent()
        with suppress(*FAILURES):
            async with asyncio.timeout(_CLOSE_SECONDS):
                await kafka.stop()

    def _forget_unsent(self) -> None:
        """Nobody awaits these futures now, and asyncio would print each one's error."""
        queue = self._kafka._message_accumulator
        batches = [*queue._pending_batches, *(b for each in queue._batches.values() for b in each)]
        futures = [future for batch in batches for future in (batch.future, batch._drain_waiter)]
        # A batch that has once been sent takes itself out of this set as its future ends.
        queue._pending_batches.update(batch for batch in batches if not batch.future.done())
        for future in [*futures, self._kafka._txn_manager.wait_for_transaction_end()]:
            if future is not None and not future.cancel() and not future.cancelled():
                future.exception()
