"""The compacted control topic: who holds each source, how far it got, and where snapshots are."""

import time
from typing import Final

import msgspec
from msgspec import Struct

from curbside.errors import LogUnavailable
from curbside.log.kafka.cluster import LONGEST_WAIT_SECONDS, Cluster, OutOfRange
from curbside.log.kafka.producer import TRANSACTION_SECONDS
from curbside.log.kafka.records import Keyed


class Claim(Struct, tag="claim", frozen=True):
    source: str
    epoch: int
    transactional_id: str
    again: int | None  # the same instance's epoch before it lost its connection

    @property
    def key(self) -> str:
        return f"claim/{self.source}"


class Progress(Struct, tag="progress"):
    """At least this many of a source's records are on all of its streams."""

    source: str
    written: int

    @property
    def key(self) -> str:
        return f"progress/{self.source}"


class SnapshotAt(Struct, tag="snapshot"):
    name: str
    slot: int
    ts: int
    id: str  # the key of its chunks
    offsets: list[int]

    @property
    def key(self) -> str:
        return f"snapshot/{self.name}/{self.slot}"


Note = Claim | Progress | SnapshotAt
_DECODER: Final = msgspec.json.Decoder(Note)


def keyed(note: Note) -> Keyed:
    return note.key.encode(), msgspec.json.encode(note)


class Control:
    """The topic as far as it has been read. Any number of tasks may read on at once."""

    def __init__(self, cluster: Cluster) -> None:
        self.partition = cluster.partition("control")
        self.claims: dict[str, Claim] = {}
        self.displaced: dict[str, Claim] = {}  # each source's claim before its present one
        self.progress: dict[str, int] = {}
        self.snapshots: dict[str, SnapshotAt] = {}  # by key, in the order of their saving
        self._cluster = cluster
        self._position = 0

    async def catch_up(self) -> None:
        await self.read_to(await self._cluster.stable_end(self.partition))

    async def settle(self) -> None:
        """Catch up, and learn the outcome of every claim that is being made."""
        await self.read_to(await self._cluster.end(self.partition))

    async def read_to(self, end: int) -> None:
        deadline = time.monotonic() + 3 * TRANSACTION_SECONDS
        while self._position < end:
            if time.monotonic() > deadline:
                raise LogUnavailable(f"an open transaction holds up {self.partition}")
            await self.read_on()

    async def read_on(self) -> None:
        """Returns as soon as there is news, or after a second."""
        try:
            fetched = await self._cluster.fetch(
                self.partition, self._position, LONGEST_WAIT_SECONDS
            )
        except OutOfRange:
            self._position = await self._cluster.beginning(self.partition)
            return
        for record in fetched.records:
            if record.offset >= self._position:
                self._apply(record.value)
        self._position = max(self._position, fetched.position)

    def _apply(self, data: bytes) -> None:
        try:
            note = _DECODER.decode(data)
        except (msgspec.DecodeError, UnicodeDecodeError):
            return  # a tombstone, or a later release's
        match note:
            case Claim(source=source):
                if source in self.claims:
                    self.displaced[source] = self.claims[source]
                self.claims[source] = note
            case Progress():
                self.progress[note.source] = note.written
            case SnapshotAt():
                self.snapshots.pop(note.key, None)
                self.snapshots[note.key] = note
