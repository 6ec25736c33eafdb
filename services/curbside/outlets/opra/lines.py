"""OPRA's lines: which carries what, and how each numbers its messages and packs them in blocks.

Each matching unit has four regular lines and four for GTH. No line mixes units, so its numbers
follow from one unit's feed alone, and come out the same however often they are worked out.
"""

from collections.abc import Iterable, Iterator
from typing import Final, NamedTuple

from msgspec import Struct, field

from curbside.errors import InputError
from curbside.outlets.opra import messages as m
from curbside.outlets.opra.encode import (
    BLOCK_HEADER,
    LONGEST_BLOCK,
    encode_message,
    pack_block,
    travels_alone,
)
from curbside.outlets.opra.fields import month_letter
from curbside.outlets.wire import U32_MAX, Datagram
from curbside_schemas.osi import Osi

BASE_PORT: Final = 45_000
LINES_PER_UNIT: Final = 4
_MOST_UNITS: Final = 96 // LINES_PER_UNIT
_GTH_LINES: Final = 200
_GTH_PORTS: Final = 3_000
# Where OPRA's second, third and fourth GTH lines begin, by root and month letter.
_SPLITS: Final = (("SPX", "M"), ("U", "A"), ("VIX", "M"))


def lines_of(unit: int, gth: bool) -> range:
    if unit >= _MOST_UNITS:
        raise InputError(f"OPRA has lines for {_MOST_UNITS} matching units; configure no more")
    first = 1 + unit * LINES_PER_UNIT
    if gth:
        first += _GTH_LINES
    return range(first, first + LINES_PER_UNIT)


def place_of(series: Osi) -> int:
    """Which of a unit's four lines carries a series, from 0."""
    return sum((series.root, month_letter(series)) >= split for split in _SPLITS)


def port_of(line: int, base: int = BASE_PORT) -> int:
    if line < _GTH_LINES:
        return base + line
    return base + _GTH_PORTS + line - _GTH_LINES


class Numbered(NamedTuple):
    sequence: int
    ts: int
    session: int
    alone: bool
    data: bytes


def blocks_of(messages: Iterable[Numbered], resent: bool = False) -> Iterator[tuple[int, bytes]]:
    """Each block and its time. Consecutive messages of one instant share one, while they fit."""
    for run in _runs(messages):
        sequence, ts, session, _, _ = run[0]
        yield ts, pack_block(sequence, ts, [each.data for each in run], session, resent)


def _runs(messages: Iterable[Numbered]) -> Iterator[list[Numbered]]:
    run: list[Numbered] = []
    size = BLOCK_HEADER.size
    for message in messages:
        joins = not run or (run[0].ts, run[0].session) == (message.ts, message.session)
        if run and (
            not joins or message.alone or run[0].alone or size + len(message.data) > LONGEST_BLOCK
        ):
            yield run
            run, size = [], BLOCK_HEADER.size
        run.append(message)
        size += len(message.data)
    if run:
        yield run


class Line(Struct):
    number: int
    keeps: int  # how many messages it holds for resending
    sequence: int = 0  # of the last message
    unsent: list[Numbered] = field(default_factory=list)
    kept: list[Numbered] = field(default_factory=list)

    def send(self, ts: int, message: m.Message, weekday: int = 0) -> None:
        """Queue a message under the next number. One that raises `Unfit` uses none."""
        data = encode_message(message)
        if self.sequence == U32_MAX:
            self.restart(ts, m.RESET_SEQUENCE, 1)
        self.sequence += 1
        session = self._session(message, weekday)
        numbered = Numbered(self.sequence, ts, session, travels_alone(message), data)
        self.unsent.append(numbered)
        if self.keeps:
            self.kept.append(numbered)
            if len(self.kept) > self.keeps + self.keeps // 8:  # trimming moves the rest
                del self.kept[: -self.keeps]

    def restart(self, ts: int, control: str, sequence: int) -> None:
        self.sequence = sequence
        self.kept.clear()
        self.mark(ts, control)

    def mark(self, ts: int, control: str) -> None:
        """A control message that shows the present number, and is never resent."""
        message = m.Control(control, participant=m.OPRA)
        session = self._session(message, 0)
        self.unsent.append(Numbered(self.sequence, ts, session, True, encode_message(message)))

    def _session(self, message: m.Message, weekday: int) -> int:
        if self.number < _GTH_LINES:
            return m.REGULAR_SESSION
        return m.OPRA_IN_GTH if message.participant == m.OPRA else weekday

    def flush(self) -> list[Datagram]:
        unsent, self.unsent = self.unsent, []
        return [Datagram(ts, port_of(self.number), block) for ts, block in blocks_of(unsent)]

    @property
    def oldest_kept(self) -> int:
        return self.sequence - min(len(self.kept), self.keeps) + 1

    def resend(self, first: int, last: int) -> list[bytes]:
        """`V` blocks of these messages, which must lie between `oldest_kept` and `sequence`."""
        start = self.kept[0].sequence
        return [block for _, block in blocks_of(self.kept[first - start : last - start + 1], True)]
