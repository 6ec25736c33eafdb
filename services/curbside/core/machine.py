"""What a service is, once its I/O is taken away."""

from abc import ABC, abstractmethod

from curbside_schemas.times import NEVER
from curbside_schemas.values import Message


class BrokenInvariant(Exception):
    """A machine's state contradicts itself. The message says where."""


class Machine(ABC):
    """Takes a record and returns records. Equal input always gives equal output."""

    # Why the last record was of no use, if it was market data. That draws no reject, so a replay
    # reads this to account for its files. It is no part of the state.
    passed_over: str | None = None

    @abstractmethod
    def apply(self, record: Message) -> list[Message]:
        """Fire the timers that are due by the record's time, then act on the record."""

    def next_due(self) -> int:
        """When the next timer is due. Any record at or after that time fires it."""
        return NEVER

    @abstractmethod
    def snapshot(self) -> bytes:
        """The whole state, between two records."""

    @abstractmethod
    def restore(self, saved: bytes) -> None:
        """Take on a snapshot's state. The machine must be new.

        A machine that checks its state raises `BrokenInvariant` if the snapshot is unsound.
        """
