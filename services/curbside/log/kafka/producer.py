# mypy: disable-error-code="import-untyped"
"""An idempotent producer, with or without transactions. It is of no use after a failure.

Each batch carries the producer's id and a sequence number (KIP-98), so a leader drops one that is
sent again after a failover. Nothing is sent in the background: once `write` has ended, so have its
attempts.
"""

import asyncio
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Final, Self

from aiokafka import errors
from aiokafka.protocol.produce import ProduceRequest
from aiokafka.protocol.transaction import (
    AddPartitionsToTxnRequest,
    EndTxnRequest,
    InitProducerIdRequest,
)
from aiokafka.record.default_records import DefaultRecordBatchBuilder

from curbside.errors import LogUnavailable
from curbside.log.kafka.cluster import Cluster
from curbside.log.kafka.protocol import Partition, check

Keyed = tuple[bytes | None, bytes]

TRANSACTION_SECONDS: Final = 30  # long enough to outlast a failover
_BATCH_BYTES: Final = 512 << 10
_ALL_IN_SYNC: Final = -1
_REPLICATION_MS: Final = 3000
_SEQUENCES: Final = 1 << 31
_RECORD_FORMAT: Final = 2
_UNCOMPRESSED: Final = 0
# After one of these it is no use to send again: the producer has been fenced, or forgotten.
_FINAL_ERRORS: Final = {
    errors.OutOfOrderSequenceNumber.errno,
    errors.DuplicateSequenceNumber.errno,
    errors.InvalidProducerEpoch.errno,
    errors.InvalidTxnState.errno,
    errors.InvalidProducerIdMapping.errno,
    errors.UnknownProducerId.errno,
}


class Producer:
    def __init__(self, cluster: Cluster, transactional_id: str | None) -> None:
        self._router = cluster.router
        self._servers = cluster.settings.servers
        self._transactional_id = transactional_id
        self._id = self._epoch = -1
        self._sent: Counter[Partition] = Counter()

    @classmethod
    async def start(cls, cluster: Cluster, transactional_id: str | None = None) -> Self:
        """Starting fences the last producer with this id, and ends its open transaction."""
        producer = cls(cluster, transactional_id)
        request = InitProducerIdRequest(transactional_id, TRANSACTION_SECONDS * 1000)
        given = await cluster.router.ask(transactional_id, lambda _: request, producer._checked)
        producer._id, producer._epoch = given.producer_id, given.producer_epoch
        return producer

    async def write(self, records: Mapping[Partition, Sequence[Keyed]]) -> dict[Partition, int]:
        """Returns the offset that follows on each partition. With an id, it is one transaction."""
        if self._transactional_id is None or not records:
            return await self._send_all(records)
        who = (self._transactional_id, self._id, self._epoch)
        topics: dict[str, list[int]] = {}
        for partition in records:
            topics.setdefault(partition.topic, []).append(partition.number)
        begin = AddPartitionsToTxnRequest(*who, list(topics.items()))
        await self._router.ask(self._transactional_id, lambda _: begin, self._check_added)
        ends = await self._send_all(records)
        commit = EndTxnRequest(*who, True)
        await self._router.ask(self._transactional_id, lambda _: commit, self._checked)
        return ends

    async def _send_all(self, records: Mapping[Partition, Sequence[Keyed]]) -> dict[Partition, int]:
        if len(records) == 1:
            return {to: await self._send(to, keyed) for to, keyed in records.items()}
        sends = [self._send(partition, keyed) for partition, keyed in records.items()]
        outcomes = await asyncio.gather(*sends, return_exceptions=True)
        ends = {}
        for partition, outcome in zip(records, outcomes, strict=True):
            if isinstance(outcome, BaseException):
                raise outcome
            ends[partition] = outcome
        return ends

    async def _send(self, partition: Partition, records: Sequence[Keyed]) -> int:
        """One batch at a time, so that none can land after an earlier one has failed."""
        end = 0
        for batch, count in self._batches(records):
            batch.set_producer_state(self._id, self._epoch, self._sent[partition] % _SEQUENCES)
            end = await self._send_batch(partition, bytes(batch.build())) + count
            self._sent[partition] += count
        return end

    def _batches(self, records: Sequence[Keyed]) -> Iterator[tuple[Any, int]]:
        batch, count = self._new_batch(), 0
        for key, value in records:
            if batch.append(count, None, key, value, []) is None:
                yield batch, count
                batch, count = self._new_batch(), 0
                batch.append(count, None, key, value, [])  # the first always fits
            count += 1
        yield batch, count

    def _new_batch(self) -> Any:
        transactional = self._transactional_id is not None
        return DefaultRecordBatchBuilder(
            _RECORD_FORMAT, _UNCOMPRESSED, transactional, self._id, self._epoch, 0, _BATCH_BYTES
        )

    async def _send_batch(self, partition: Partition, data: bytes) -> int:
        def read(response: Any) -> int:
            [(_, [(_, code, offset, *_)])] = response.topics
            self._check(code, partition)
            return int(offset)

        topics = [(partition.topic, [(partition.number, data)])]
        request = ProduceRequest(self._transactional_id, _ALL_IN_SYNC, _REPLICATION_MS, topics)
        return await self._router.ask(partition, lambda _: request, read)

    def _check_added(self, response: Any) -> None:
        codes = [(code, topic) for topic, partitions in response.errors for _, code in partitions]
        # If one partition is refused, the others only say that they were not attempted.
        codes.sort(key=lambda each: each[0] == errors.OperationNotAttempted.errno)
        for code, topic in codes:
            self._check(code, topic)

    def _checked(self, response: Any) -> Any:
        self._check(response.error_code, self._transactional_id or "a new producer")
        return response

    def _check(self, code: int, subject: object) -> None:
        if code in _FINAL_ERRORS:
            cause = errors.for_code(code).__name__
            raise LogUnavailable(f"Kafka at {self._servers} refused a write to {subject}: {cause}")
        check(code, subject)
