"""Reads one stream, as a read_committed consumer with no group."""

import time
from collections.abc import Mapping
from typing import Final

from curbside.errors import LogDamaged, LogUnavailable
from curbside.log.base import Reader, StoredFrame
from curbside.log.kafka.cluster import FETCH_BYTES, Cluster, Fetched, OutOfRange
from curbside.log.kafka.producer import TRANSACTION_SECONDS
from curbside.log.kafka.protocol import Partition
from curbside.log.kafka.records import to_frames
from curbside.log.kafka.topics import check_beginning
from curbside_schemas.frames import Stream

_FIRST_FETCH_BYTES: Final = 32 << 10  # many readers want only a frame or two
_STALL_SECONDS: Final = 2 * TRANSACTION_SECONDS


class KafkaReader(Reader):
    def __init__(
        self, cluster: Cluster, stream: Stream, offset: int, appended: Mapping[Partition, int]
    ) -> None:
        self.position = offset
        self._cluster = cluster
        self._stream = stream
        self._partition = cluster.partition(*stream)
        self._appended = appended
        self._fetch_bytes = _FIRST_FETCH_BYTES

    async def poll(self, timeout: float) -> list[StoredFrame]:
        """It is empty before its time if it has passed over markers or aborted records."""
        deadline = time.monotonic() + timeout
        while True:
            fetched = await self._fetch(deadline - time.monotonic())
            if fetched.position > self.position or time.monotonic() >= deadline:
                break
        frames = to_frames(self._stream, fetched.records, self.decode)
        self.position = fetched.position
        self._fetch_bytes = min(self._fetch_bytes * 4, FETCH_BYTES)
        return frames

    async def advance(self) -> list[StoredFrame]:
        """Poll when there is known to be more."""
        before = self.position
        frames = await self.poll(_STALL_SECONDS)
        if self.position == before:
            raise LogUnavailable(f"an open transaction holds up {self._partition} at {before}")
        return frames

    async def _fetch(self, wait: float) -> Fetched:
        cluster, partition = self._cluster, self._partition
        try:
            fetched = await cluster.fetch(partition, self.position, wait, self._fetch_bytes)
        except OutOfRange:
            check_beginning(partition, await cluster.beginning(partition))
            raise LogDamaged(f"{self._stream} ends before offset {self.position}") from None
        check_beginning(partition, fetched.beginning)
        return fetched

    async def lag(self) -> int:
        # Kafka acknowledges a commit just before it shows it. What we appended counts at once.
        appended = self._appended.get(self._partition, 0)
        end = max(await self._cluster.stable_end(self._partition), appended)
        if end < self.position:
            await self._fetch(0)  # raises, unless the end has only yet to catch up
        return max(end - self.position, 0)

    async def aclose(self) -> None:
        """The log owns the connections."""


async def records_on(cluster: Cluster, stream: Stream) -> int:
    """How many records a stream with one writer holds, once that writer has been fenced."""
    end, span = await cluster.end(cluster.partition(*stream)), 4
    while end > 0:
        start, last = max(end - span, 0), None
        reader = KafkaReader(cluster, stream, start, {})
        while reader.position < end:
            for stored in await reader.advance():
                last = stored.frame
        if last is not None:
            return last.seq + len(last.records)
        end, span = start, span * 8  # nothing but markers and aborted records
    return 0
