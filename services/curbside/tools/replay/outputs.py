"""Where a replay's events and feed go."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Protocol

import msgspec

from curbside.errors import InputError
from curbside.matcher.unit import Unit
from curbside_schemas.text import to_json_lines
from curbside_schemas.times import parse_time
from curbside_schemas.values import Message

Sink = Callable[[list[Message]], object]


class Depth(Protocol):
    """An output that needs the book as well as the events."""

    def watch(self, unit: Unit, events: list[Message]) -> list[Any]:
        """Called after each journal record. Returns packets, each with a `ts` and a `unit`."""

    def write(self, packets: list[Any]) -> None:
        """The same packets, in time order."""


class TimeOrder:
    """Merges the units' output by time, then unit, however the units' turns were taken."""

    def __init__(self, units: int) -> None:
        self._merges = units > 1
        self._held: list[Any] = []

    def release(self, messages: list[Message], before: int) -> list[Message]:
        if not self._merges:
            return messages
        self._held += messages
        self._held.sort(key=lambda message: (time_of(message), message.unit))
        ready = [message for message in self._held if time_of(message) < before]
        del self._held[: len(ready)]
        return ready


def time_of(message: Any) -> int:
    ts = message.ts
    return ts if isinstance(ts, int) else parse_time(ts)


@contextmanager
def output_file(name: str, in_place: bool = False) -> Iterator[BinaryIO]:
    """A file that replaces its namesake only once it is whole. `-` is standard output.

    One that is written `in_place` can be followed as it grows.
    """
    if name == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    path = Path(name).resolve()
    if path.exists() and not path.is_file():  # a device or a pipe
        in_place = True
    draft = path if in_place else path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        file = draft.open("wb")
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}") from None
    try:
        with file:
            yield file
        if not in_place:
            draft.replace(path)
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)


@contextmanager
def events_sink(name: str, paced: bool = False) -> Iterator[Sink]:
    with output_file(name, in_place=paced) as file:
        yield _sink(file, to_json_lines, paced)


@contextmanager
def json_feed_sink(name: str, paced: bool = False) -> Iterator[Sink]:
    with output_file(name, in_place=paced) as file:
        yield _sink(file, msgspec.json.Encoder().encode_lines, paced)


def _sink(file: BinaryIO, encode: Callable[[list[Message]], bytes], flushes: bool) -> Sink:
    def write(messages: list[Message]) -> None:
        file.write(encode(messages))
        if flushes:
            file.flush()

    return write
