"""Recomputes every service's output from its input, and compares it with the log's."""

from collections.abc import AsyncGenerator
from contextlib import aclosing
from importlib.metadata import version
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from curbside import topology
from curbside.errors import CurbsideError, LogDamaged
from curbside.log.base import Log, StoredFrame
from curbside.log.runner import Runner, Service
from curbside.scheduler.machine import Scheduler
from curbside.tools.replay.ignored import Ignored, Sieve
from curbside_schemas.frames import SESSIONS, Stream
from curbside_schemas.inputs import DeskDecision
from curbside_schemas.values import Message


class Differs(CurbsideError):
    exit_status = 1


class Checked(NamedTuple):
    service: str
    stream: Stream
    records: int
    # Output that follows from the log but is not in it: the service is behind, or was stopped.
    pending: int
    ignored: list[Ignored]  # on the stream, from any source


async def verify(log: Log) -> list[Checked]:
    """Raises `Differs` or `LogDamaged` at the first record that is not as it should be."""
    async for _ in Sieve(log, SESSIONS).read():  # nothing recomputes it, but it must be whole
        pass
    return [
        await _verify(log, service, stream)
        for service in topology.services(log.units)
        for stream in service.writes
    ]


def ignored_in(checked: list[Checked]) -> list[Ignored]:
    by_stream = {each.stream: each.ignored for each in checked}
    return [ignored for on_stream in by_stream.values() for ignored in on_stream]


async def _verify(log: Log, service: Service, stream: Stream) -> Checked:
    count, sieve = 0, Sieve(log, stream)
    async with (
        aclosing(_recomputed(log, service)) as recomputed,
        aclosing(_logged(sieve, service.name)) as logged,
    ):
        async for stored, record in logged:
            cause, expected = await anext(recomputed, (None, None))
            if record != expected and not _is_reworded(record, expected, cause):
                raise Differs(
                    f"{stream} offset {stored.offset}, record {count + 1} from {service.name}, "
                    f"differs\n  logged:     {_show(record)}\n  recomputed: {_show(expected)}"
                    + (_calendar_note() if service.machine is Scheduler else "")
                )
            count += 1
        pending = sum([1 async for _ in recomputed])
    return Checked(service.name, stream, count, pending, sieve.ignored)


def _is_reworded(logged: Any, expected: Any, cause: Message | None) -> bool:
    """Whether two records differ only in a sentence of the service's own, which may change."""
    if type(logged) is not type(expected) or not hasattr(expected, "text"):
        return False
    if expected.text == getattr(cause, "text", None):  # it was only passed on
        return False
    # Who signed a halt is recorded in its text alone.
    signers = [*cause.officials, cause.officer] if isinstance(cause, DeskDecision) else []
    if any(name in expected.text and name not in logged.text for name in signers):
        return False
    return bool(replace(logged, text=expected.text) == expected)


def _calendar_note() -> str:
    return (
        f"\nThe scheduler takes its closures from the holidays package, now {version('holidays')}. "
        "If that has gained or lost one since the log was written, the log is not at fault: "
        "verify it with the version of that time installed."
    )


async def _recomputed(log: Log, service: Service) -> AsyncGenerator[tuple[Message, Message]]:
    """Each output, after the record that caused it."""
    runner = Runner(service)
    async with aclosing(log.entries(service.reads)) as stored_frames:
        async for stored in stored_frames:
            try:
                records = runner.sequencer.take(stored)
            except LogDamaged as error:
                raise LogDamaged(f"{service.reads}: {error}") from None
            for record in records:
                for output in runner.step(record):
                    yield record, output


async def _logged(sieve: Sieve, source: str) -> AsyncGenerator[tuple[StoredFrame, Message]]:
    async with aclosing(sieve.read()) as stored_frames:
        async for stored, records in stored_frames:
            if stored.frame.source == source:
                for record in records:
                    yield stored, record


def _show(record: Message | None) -> str:
    return "nothing" if record is None else msgspec.json.encode(record).decode()[:600]
