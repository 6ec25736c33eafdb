# mypy: disable-error-code="import-untyped"
"""Questions to the brokers, over a pool of aiokafka's connections.

Reading does not go through `AIOKafkaConsumer`. That opens connections for each reader, looks idle
during an outage, does not say when a partition has lost its beginning, and lets the broker create
a missing topic.
"""

import asyncio
import time
from collections import defaultdict, deque
from collections.abc import Callable
from typing import Any, Final, NamedTuple, TypeVar

from aiokafka import TopicPartition, errors
from aiokafka.conn import create_conn
from aiokafka.consumer.fetcher import READ_COMMITTED, READ_UNCOMMITTED, PartitionRecords
from aiokafka.protocol.fetch import FetchRequest
from aiokafka.protocol.metadata import MetadataRequest
from aiokafka.protocol.offset import OffsetRequest
from aiokafka.record.memory_records import MemoryRecords

from curbside.errors import LogDamaged, LogUnavailable
from curbside.log.kafka.failures import FAILURES, explain
from curbside.log.kafka.settings import Address, Settings

LONGEST_WAIT_SECONDS: Final = 1.0  # that one fetch spends at the broker
FETCH_BYTES: Final = 1 << 20
_PATIENCE_SECONDS: Final = 4.0
_IDLE_CONNECTIONS: Final = 16  # to each broker
_LATEST, _EARLIEST = -1, -2

T = TypeVar("T")


class Partition(NamedTuple):
    topic: str
    number: int

    def __str__(self) -> str:
        return f"{self.topic}/{self.number}"


class Stored(NamedTuple):
    offset: int
    appended_ns: int
    key: bytes
    value: bytes


class Fetched(NamedTuple):
    records: list[Stored]
    position: int  # where to fetch next: past the records, and any markers and aborted batches
    beginning: int


class OutOfRange(Exception):
    """The partition does not hold that offset."""


class Cluster:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._brokers = deque(settings.brokers)
        self._leaders: dict[Partition, Address] = {}
        self._idle: defaultdict[Address, list[Any]] = defaultdict(list)
        self.reached = False

    def partition(self, name: str, number: int = 0) -> Partition:
        return Partition(f"{self.settings.prefix}.{name}", number)

    async def ask(self, request: Any, read: Callable[[Any], T], at: Partition | None = None) -> T:
        """Ask a partition's leader, or else any broker. Tries again for a few seconds."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        spare_tries = len(self.settings.brokers)  # however late: the stall may have been our own
        while True:
            try:
                address = self._brokers[0] if at is None else await self._leader(at)
                return read(await self._send(address, request))
            except FAILURES as error:
                failure = explain(error, self.settings.servers)
            patient = self.reached and time.monotonic() < deadline
            if not isinstance(failure, LogUnavailable) or not (patient or spare_tries > 0):
                raise failure
            spare_tries -= 1
            self._leaders.clear()
            self._brokers.rotate(-1)
            await asyncio.sleep(0.1)

    async def _send(self, address: Address, request: Any) -> Any:
        """A broker answers one request at a time on a connection, so each has one to itself."""
        idle = self._idle[address]
        while idle and not idle[-1].connected():
            idle.pop().close()
        connection = idle.pop() if idle else await self._connect(address)
        try:
            response = await connection.send(request)
        except BaseException:
            connection.close()
            raise
        self.reached = True
        idle.append(connection)
        if len(idle) > _IDLE_CONNECTIONS:
            idle.pop(0).close()
        return response

    async def _connect(self, address: Address) -> Any:
        return await create_conn(
            *address,
            client_id="curbside",
            request_timeout_ms=_PATIENCE_SECONDS * 1000,
            **self.settings.security,
        )

    async def _leader(self, partition: Partition) -> Address:
        if partition not in self._leaders:
            request = MetadataRequest([partition.topic], allow_auto_topic_creation=False)
            self._learn(await self._send(self._brokers[0], request))
        if partition not in self._leaders:
            raise errors.KafkaError(f"{partition} has no leader, or has been deleted")
        return self._leaders[partition]

    def _learn(self, metadata: Any) -> dict[str, int]:
        brokers = {node: Address(host, port) for node, host, port, _ in metadata.brokers}
        self._brokers.extend(set(brokers.values()) - set(self._brokers))
        counts = {}
        for code, topic, _, partitions in metadata.topics:
            if code != errors.UnknownTopicOrPartitionError.errno:
                check(code, topic)
                counts[topic] = len(partitions)
            for _, number, leader, *_ in partitions:
                if leader in brokers:
                    self._leaders[Partition(topic, number)] = brokers[leader]
        return counts

    async def partition_counts(self, topics: list[str]) -> dict[str, int]:
        """Of those of the topics that exist."""
        return await self.ask(MetadataRequest(topics, allow_auto_topic_creation=False), self._learn)

    async def beginning(self, partition: Partition) -> int:
        return await self._offset(partition, _EARLIEST, READ_UNCOMMITTED)

    async def stable_end(self, partition: Partition) -> int:
        """The end for now: it stops short of the first transaction that is still open."""
        return await self._offset(partition, _LATEST, READ_COMMITTED)

    async def end(self, partition: Partition) -> int:
        """To read as far as this is to wait for the outcome of every open transaction."""
        return await self._offset(partition, _LATEST, READ_UNCOMMITTED)

    async def _offset(self, partition: Partition, which: int, isolation: int) -> int:
        def read(response: Any) -> int:
            [(_, [(_, code, _, offset, *_)])] = response.topics
            check(code, partition)
            return int(offset)

        request = OffsetRequest(-1, isolation, [(partition.topic, [(partition.number, which)])])
        return await self.ask(request, read, partition)

    async def fetch(
        self, partition: Partition, offset: int, wait: float, size: int = FETCH_BYTES
    ) -> Fetched:
        """Committed records from `offset`. The broker answers as soon as it has any."""
        wait_ms = round(min(max(wait, 0), LONGEST_WAIT_SECONDS) * 1000 + 0.499)
        wanted = [(partition.topic, [(partition.number, offset, size)])]
        request = FetchRequest(wait_ms, 1, size, READ_COMMITTED, wanted)
        return await self.ask(request, lambda got: _unpack(got, partition, offset), partition)

    async def aclose(self) -> None:
        closing = [connection.close() for idle in self._idle.values() for connection in idle]
        self._idle.clear()
        if closing:
            await asyncio.wait(closing, timeout=1)


def check(code: int, subject: object) -> None:
    if code:
        raise errors.for_code(code)(str(subject))


def _unpack(response: Any, partition: Partition, offset: int) -> Fetched:
    check(response.error_code, partition)
    [(_, [(_, code, _, _, beginning, aborted, *_, data)])] = response.topics
    if code == errors.OffsetOutOfRangeError.errno:
        raise OutOfRange
    check(code, partition)
    committed = PartitionRecords(
        TopicPartition(*partition),
        MemoryRecords(data),
        aborted,
        offset,
        key_deserializer=None,
        value_deserializer=None,
        check_crcs=True,
        isolation_level=READ_COMMITTED,
    )
    try:
        records = [
            Stored(r.offset, r.timestamp * 1_000_000, r.key or b"", r.value or b"")
            for r in committed
        ]
    except errors.CorruptRecordException:
        raise LogDamaged(
            f"{partition} offset {committed.next_fetch_offset} is damaged: its checksum is wrong"
        ) from None
    return Fetched(records, committed.next_fetch_offset, beginning)
