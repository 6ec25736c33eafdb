"""Follows the sequence numbers of OPRA's lines, so that each message counts once.

Every line is sent twice, as the A and B feeds, and any part of it may be sent again on request.
"""

from collections import deque
from typing import Final, Literal, NamedTuple

from curbside.outlets.opra import messages as m

Novelty = Literal["new", "fills a gap", "repeat"]

_GAPS_KEPT: Final = 256  # on each line, in the hope that they are filled
_PORTS_IN_A_RANGE: Final = 1000


class Arrival(NamedTuple):
    ts: int  # the block's own time
    packet: int
    port: int
    payload: bytes
    block: m.Block


class _Line:
    def __init__(self, sequence: int) -> None:
        self.begins = self.next = sequence
        self.ts = 0  # of its latest block
        self.gaps: deque[range] = deque([range(sequence)], _GAPS_KEPT)

    def fill(self, sequence: int) -> bool:
        for index, gap in enumerate(self.gaps):
            if sequence in gap:
                del self.gaps[index]
                self.gaps.extend(
                    filter(None, (range(gap.start, sequence), range(sequence + 1, gap.stop)))
                )
                return True
        return False


class OpraLines:
    def __init__(self) -> None:
        self.missing = 0  # messages
        self._lines: dict[tuple[int, bool], _Line] = {}
        self._instant = 0
        self._seen_this_instant: set[bytes] = set()

    def sort_out(self, arrival: Arrival) -> list[Novelty]:
        """What each message of a block is."""
        block = arrival.block
        # A line's feeds and retransmissions may have ports in other thousands.
        key = arrival.port % _PORTS_IN_A_RANGE, block.session != m.REGULAR_SESSION
        line = self._lines.get(key)
        is_idle = _control_type(block) == m.LINE_INTEGRITY  # it repeats the last number used
        if line is None or _begins_again(line, block):
            line = self._lines[key] = _Line(block.sequence + is_idle)
        line.ts = max(line.ts, block.ts)
        numbers = range(block.sequence, block.sequence + len(block.messages))
        if is_idle:
            self._reach(line, block.sequence + 1)
            return ["new"]
        novelties = [self._number(line, sequence) for sequence in numbers]
        return ["repeat"] * len(numbers) if self._is_a_copy(arrival) else novelties

    def _number(self, line: _Line, sequence: int) -> Novelty:
        if sequence >= line.next:
            self._reach(line, sequence)
            line.next += 1
            return "new"
        if not line.fill(sequence):
            return "repeat"
        if sequence >= line.begins:
            self.missing -= 1
        return "fills a gap"

    def _reach(self, line: _Line, sequence: int) -> None:
        if sequence > line.next:
            self.missing += sequence - line.next
            line.gaps.append(range(line.next, sequence))
            line.next = sequence

    def _is_a_copy(self, arrival: Arrival) -> bool:
        """Finds the other feed's block on whatever port. All lines have the same controls."""
        if arrival.ts != self._instant:
            self._instant, self._seen_this_instant = arrival.ts, set()
        if _control_type(arrival.block) is not None:
            return False
        unmarked = arrival.payload[5:19] + arrival.payload[21:]  # as resent, or not
        is_a_copy = unmarked in self._seen_this_instant
        self._seen_this_instant.add(unmarked)
        return is_a_copy


def _control_type(block: m.Block) -> str | None:
    first = block.messages[0]
    return first.type if isinstance(first, m.Control) else None


def _begins_again(line: _Line, block: m.Block) -> bool:
    """The control message may have been missed: then a later block has a used number."""
    control = _control_type(block)
    if control in (m.START_OF_DAY, m.RESET_SEQUENCE):
        return block.ts >= line.ts and not block.resent
    if control == m.LINE_INTEGRITY or block.resent:
        return False
    return block.ts > line.ts and block.sequence < line.next
