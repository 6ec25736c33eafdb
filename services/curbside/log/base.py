"""The interface that every back end of the log shares."""

import time
from abc import ABC, abstractmethod
from collections.abc import AsyncGenerator, AsyncIterator, Iterable, Sequence
from contextlib import AbstractAsyncContextManager, aclosing, nullcontext
from typing import NamedTuple, Self

import msgspec

from curbside.errors import LogDamaged, LogError, LogInUse
from curbside_schemas.frames import (
    SESSIONS,
    SIGNALS,
    Frame,
    Stream,
    Topic,
    UnknownFormat,
    decode_frame,
)

Batch = Sequence[tuple[Stream, Frame]]


class StoredFrame(NamedTuple):
    """A frame in its place. Offsets rise, but need not be consecutive."""

    offset: int
    appended_ns: int
    frame: Frame


class Holder(msgspec.Struct, frozen=True):
    """A live process that is running on the log."""

    sources: tuple[str, ...]  # those that it claims
    machine: str
    pid: int
    addresses: tuple[tuple[str, int], ...] = ()  # the hosts and ports that it listens on

    def holds_any(self, sources: Iterable[str]) -> bool:
        return not set(self.sources).isdisjoint(sources)


class Reader(ABC):
    """Follows one stream. It sees only what has been committed."""

    # Set by a user that only counts records. The back end may then leave them undecoded.
    skims = False

    def decode(self, stream: Stream, offset: int, appended_ns: int, data: bytes) -> StoredFrame:
        return decode_stored_frame(stream, offset, appended_ns, data, self.skims)

    @abstractmethod
    async def poll(self, timeout: float) -> list[StoredFrame]:
        """A bounded number of further frames, waiting up to `timeout` seconds for the first."""

    @abstractmethod
    async def lag(self) -> int:
        """How many offsets lie between this reader and the end of the stream as it is now."""

    @abstractmethod
    async def aclose(self) -> None: ...


class Writer(ABC):
    """The right to write as certain sources, until a later claim takes it away."""

    # Higher than that of any earlier claim to these sources.
    epoch: int
    # By source: how many of its records were durable, on all its streams, when it was claimed.
    written: dict[str, int]

    @abstractmethod
    async def append(self, batch: Batch) -> dict[Stream, int]:
        """Make frames durable, and return the offset that follows them on each stream.

        A batch is all or nothing, except for live frames on `signals` and `journal`: those have
        several writers, and their readers drop what is sent twice. Raises `Fenced` once it has
        learnt of another claim, even for an empty batch. Until then a replaced writer's live
        frames may land, and the append return: a gateway must read them back to know if they count.
        """

    @abstractmethod
    async def aclose(self) -> None: ...


class Log(ABC):
    url: str
    units: int

    def streams(self) -> list[Stream]:
        topics: tuple[Topic, ...] = ("journal", "events", "marketdata")
        by_unit = [Stream(topic, unit) for topic in topics for unit in range(self.units)]
        return [SIGNALS, *by_unit, SESSIONS]

    def is_cut_off(self) -> bool:
        """Whether a read or a write has been waiting seconds for a server. Any thread may ask."""
        return False

    @abstractmethod
    async def reader(self, stream: Stream, offset: int = 0) -> Reader: ...

    @abstractmethod
    async def claim(self, sources: Sequence[str], again: int | None = None) -> Writer:
        """Fence whoever writes as any of these sources, and take their place.

        A service that has lost its connection claims `again`, naming its old epoch. That raises
        `Fenced` if someone else has claimed since, so two instances never take turns.
        """

    def hold(self, holder: Holder) -> AbstractAsyncContextManager[None]:
        """Be among the `holders` for as long as the context lasts and the process lives.

        A live process enters this before its first claim. It fences no one.
        """
        return nullcontext()

    async def holders(self) -> list[Holder]:
        """The live processes that hold the log now. Asking writes nothing."""
        return []

    async def claim_idle(self, sources: Sequence[str]) -> Writer:
        """As `claim`, for a replay: it fences another replay, but never a live service."""
        await self.check_idle(sources)
        return await self.claim(sources)

    async def check_idle(self, sources: Sequence[str]) -> None:
        refuse_if_held(self.url, await self.holders(), sources)

    @abstractmethod
    async def save_snapshot(self, name: str, ts: int, data: bytes) -> None:
        """Keep a snapshot taken at log time `ts`. Older ones may be thinned out."""

    @abstractmethod
    def snapshots(self, name: str, at_or_before: int) -> AsyncIterator[bytes]:
        """The snapshots of that name, newest first. They may be damaged or missing."""

    @abstractmethod
    async def aclose(self) -> None: ...

    async def entries(self, stream: Stream, offset: int = 0) -> AsyncGenerator[StoredFrame]:
        """Every frame from `offset` to the present end of the stream."""
        async with aclosing(await self.reader(stream, offset)) as reader:
            while await reader.lag():
                for stored in await reader.poll(0.1):
                    yield stored

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()


def refuse_if_held(url: str, holders: Iterable[Holder], sources: Sequence[str]) -> None:
    if live := [holder for holder in holders if holder.holds_any(sources)]:
        names = sorted({name for holder in live for name in holder.sources})
        where = sorted({f"process {holder.pid} on {holder.machine}" for holder in live})
        raise LogInUse(
            f"{url} is in use by live services ({', '.join(names)}: {', '.join(where)}); "
            "stop them first, or use a new log"
        )


def next_epoch(latest: int) -> int:
    """Epochs follow the wall clock, so that they keep rising when a log is copied to another."""
    return max(latest + 1, time.time_ns() // 1_000_000)


def decode_stored_frame(
    stream: Stream, offset: int, appended_ns: int, data: bytes, skim: bool = False
) -> StoredFrame:
    try:
        frame = decode_frame(stream.topic, data, skim)
    except UnknownFormat as error:
        raise LogError(f"{stream} offset {offset}: {error}; upgrade Curbside") from None
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise LogDamaged(f"{stream} offset {offset} is damaged: {error}") from None
    return StoredFrame(offset, frame.appended_ns or appended_ns, frame)
