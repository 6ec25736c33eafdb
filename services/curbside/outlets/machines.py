"""OPRA and depth as state machines on the log, so that the common runner can recover them."""

from abc import abstractmethod
from collections import Counter
from functools import partial
from typing import Final

import msgspec

from curbside.core.machine import Machine
from curbside.log.runner import Service
from curbside.matcher.machine import Matcher
from curbside.outlets.opra.lines import BASE_PORT
from curbside.outlets.opra.resend import MESSAGES_KEPT
from curbside.outlets.opra.translator import OpraTranslator
from curbside.outlets.pitch.translator import PitchTranslator
from curbside.outlets.wire import Datagram
from curbside_schemas.frames import Stream
from curbside_schemas.values import Message

_MAPPINGS_PER_PULSE: Final = 500

# Each payload, with how far its port is above the base port.
Payloads = list[tuple[int, bytes]]


class FeedMachine(Machine):
    """Its output is datagrams, which gather until they are taken. It writes nothing to the log."""

    left_out: Counter[str]

    @abstractmethod
    def take(self) -> Payloads: ...

    @abstractmethod
    def pulse(self, quiet: bool) -> None:
        """A second has passed; `quiet` if nothing was sent in it. This uses no sequence number."""


class OpraMachine(FeedMachine):
    def __init__(self, unit: int) -> None:
        self.translator = OpraTranslator(unit, MESSAGES_KEPT)
        self.left_out = self.translator.left_out

    def apply(self, record: Message) -> list[Message]:
        self.translator.apply(record)
        return []

    def take(self) -> Payloads:
        return [(each.port - BASE_PORT, each.payload) for each in self.translator.flush()]

    def pulse(self, quiet: bool) -> None:
        self.translator.check_lines(self.translator.now)

    def snapshot(self) -> bytes:
        return self.translator.snapshot()

    def restore(self, saved: bytes) -> None:
        self.translator.restore(saved)


class DepthMachine(FeedMachine):
    """Runs a matcher of its own, so the real one is never asked about its book."""

    def __init__(self, unit: int) -> None:
        self._matcher = Matcher(unit)
        self._translator = PitchTranslator(unit)
        self._datagrams: list[Datagram] = []
        self.left_out = self._translator.left_out

    def apply(self, record: Message) -> list[Message]:
        self._datagrams += self._translator.follow(self._matcher.unit, self._matcher.apply(record))
        return []

    def take(self) -> Payloads:
        datagrams, self._datagrams = self._datagrams, []
        return [(0, each.payload) for each in datagrams]

    def pulse(self, quiet: bool) -> None:
        self._datagrams += self._translator.repeat_mappings(_MAPPINGS_PER_PULSE)
        if quiet:
            self._datagrams += self._translator.heartbeat()

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode((self._matcher.snapshot(), self._translator.snapshot()))

    def restore(self, saved: bytes) -> None:
        matcher, translator = msgspec.msgpack.decode(saved, type=tuple[bytes, bytes])
        self._matcher.restore(matcher)
        self._translator.restore(translator)


def opra(unit: int) -> Service:
    return Service(f"opra-{unit}", Stream("marketdata", unit), (), partial(OpraMachine, unit))


def depth(unit: int) -> Service:
    return Service(f"depth-{unit}", Stream("journal", unit), (), partial(DepthMachine, unit))
