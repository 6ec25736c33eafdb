"""The log as a set of Kafka topics that share a prefix."""

import os
from collections.abc import AsyncGenerator, AsyncIterator, Sequence
from contextlib import AbstractAsyncContextManager
from typing import Self

from curbside.errors import LogUnavailable
from curbside.log.base import Holder, Log, Reader, StoredFrame, Writer
from curbside.log.kafka.claim import Claimant
from curbside.log.kafka.cluster import Cluster
from curbside.log.kafka.control import Control
from curbside.log.kafka.holds import Hold, holders
from curbside.log.kafka.protocol import Partition
from curbside.log.kafka.reader import KafkaReader
from curbside.log.kafka.settings import read_settings
from curbside.log.kafka.snapshots import Snapshots
from curbside.log.kafka.topics import open_topics
from curbside.log.kafka.writer import KafkaWriter
from curbside.log.snapshots import best_effort
from curbside_schemas.frames import Stream


class KafkaLog(Log):
    def __init__(self, cluster: Cluster, units: int) -> None:
        self.url = cluster.settings.url
        self.units = units
        self._cluster = cluster
        self._control = Control(cluster)
        self._snapshots = Snapshots(cluster, self._control)
        self._appended: dict[Partition, int] = {}  # the ends of what our own writers have written

    @classmethod
    async def open(cls, url: str, create_units: int | None) -> Self:
        cluster = Cluster(read_settings(url, os.environ))
        try:
            return cls(cluster, await open_topics(cluster, create_units))
        except BaseException as error:
            await cluster.aclose()
            if isinstance(error, LogUnavailable) and not cluster.router.connections.reached:
                # A broker just hangs up on a client with the wrong protocol or no certificate.
                raise LogUnavailable(
                    f"{error}; check that it is running, and whether it needs another "
                    "CURBSIDE_KAFKA_SECURITY_PROTOCOL or a CURBSIDE_KAFKA_CERT_FILE"
                ) from None
            raise

    def is_cut_off(self) -> bool:
        return self._cluster.is_cut_off

    async def reader(self, stream: Stream, offset: int = 0) -> Reader:
        return KafkaReader(self._cluster, stream, offset, self._appended)

    async def entries(self, stream: Stream, offset: int = 0) -> AsyncGenerator[StoredFrame]:
        """The end is found once, since a busy stream may never be caught up with."""
        reader = KafkaReader(self._cluster, stream, offset, self._appended)
        end = offset + await reader.lag()
        while reader.position < end:
            for stored in await reader.advance():
                yield stored

    async def claim(self, sources: Sequence[str], again: int | None = None) -> Writer:
        claimant = Claimant(self._cluster, self._control, sources, again)
        transactions, written = await claimant.claim()
        return KafkaWriter(claimant, transactions, written, self._appended)

    def hold(self, holder: Holder) -> AbstractAsyncContextManager[None]:
        return Hold(self._cluster, holder).kept()

    async def holders(self) -> list[Holder]:
        return await holders(self._cluster)

    async def save_snapshot(self, name: str, ts: int, data: bytes) -> None:
        with best_effort(name):
            await self._snapshots.save(name, ts, data)

    def snapshots(self, name: str, at_or_before: int) -> AsyncIterator[bytes]:
        return self._snapshots.newest_first(name, at_or_before)

    async def aclose(self) -> None:
        await self._cluster.aclose()
