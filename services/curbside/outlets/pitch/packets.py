"""One unit's stream of packets: sequence numbers, the time messages, and packing."""

from datetime import date, time
from typing import Final

from msgspec import Struct, field

from curbside.outlets.pitch import messages as m
from curbside.outlets.pitch.codec import (
    LONGEST_PACKET,
    MOST_MESSAGES,
    UNIT_HEADER,
    encode_message,
    pack_packet,
)
from curbside.outlets.wire import U32_MAX, Datagram
from curbside_schemas.times import SECOND, at_eastern, to_eastern

PORT: Final = 30_001  # in a capture


def advance(sequence: int, count: int) -> int:
    """Numbers wrap to 1, since 0 means unsequenced."""
    return (sequence + count - 1) % U32_MAX + 1


class Packets(Struct):
    unit: int  # the matching unit; PITCH counts its units from 1
    now: int = 0
    trade_date: date = date.min
    sequence: int = 1  # of the next packet
    second: int = 0  # of the last Time
    reference: tuple[date, date] | None = None  # the last Time Reference's day and trade date
    sequenced: bool = True
    size: int = UNIT_HEADER.size
    messages: list[bytes] = field(default_factory=list)
    ready: list[Datagram] = field(default_factory=list)

    def move_to(self, ts: int) -> None:
        if ts != self.now:
            self._seal()
            self.now = ts

    @property
    def offset(self) -> int:
        return self.now % SECOND

    def send(self, message: m.Timed) -> None:
        """A message that raises `Unfit` leaves no trace."""
        data = encode_message(message)
        if self.now // SECOND != self.second:
            self._tell_time()
        self._add(data, True)

    def send_unsequenced(self, message: m.Message) -> None:
        self._add(encode_message(message), False)

    def begin_trade_date(self, trade_date: date) -> None:
        self.trade_date = trade_date
        self._tell_time()

    def _tell_time(self) -> None:
        self.second, clock = self.now // SECOND, to_eastern(self.now)
        if self.reference != (clock.date(), self.trade_date):
            self.reference = (clock.date(), self.trade_date)
            midnight = at_eastern(clock.date(), time()) // SECOND
            day = int(f"{self.trade_date:%Y%m%d}")
            reference = m.TimeReference(midnight, self.second - midnight, self.offset, day)
            self._add(encode_message(reference), True)
        seconds = clock.hour * 3600 + clock.minute * 60 + clock.second
        self._add(encode_message(m.Time(seconds, self.second)), True)

    def _add(self, data: bytes, sequenced: bool) -> None:
        full = self.size + len(data) > LONGEST_PACKET or len(self.messages) == MOST_MESSAGES
        if full or sequenced != self.sequenced:
            self._seal()
        self.sequenced = sequenced
        self.messages.append(data)
        self.size += len(data)

    def _seal(self) -> None:
        if self.messages:
            self._emit(self.sequence if self.sequenced else 0, self.messages)
            if self.sequenced:
                self.sequence = advance(self.sequence, len(self.messages))
            self.messages, self.size = [], UNIT_HEADER.size

    def heartbeat(self, in_hours: bool) -> None:
        self._seal()
        self._emit(self.sequence if in_hours else 0, [])

    def _emit(self, sequence: int, messages: list[bytes]) -> None:
        payload = pack_packet(self.unit + 1, sequence, messages)
        self.ready.append(Datagram(self.now, PORT, payload, self.unit))

    def flush(self) -> list[Datagram]:
        self._seal()
        ready, self.ready = self.ready, []
        return ready
