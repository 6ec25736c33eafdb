"""Puts the header on outbound messages, the first time and when they are asked for again."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from curbside.gateway.fix.codec import encode_fields, format_timestamp, frame
from curbside.gateway.fix.dictionary import SESSION_MESSAGES
from curbside.gateway.fix.tags import MsgType, Tag
from curbside_schemas.fix_log import Sent
from curbside_schemas.times import SECOND

# A Reject is the one session message that FIX sends again.
_NEVER_RESENT: Final = frozenset(SESSION_MESSAGES) - {MsgType.Reject}
# One held up behind a long resend must not fail the client's check of SendingTime.
_STALE_NS: Final = 30 * SECOND


class Resend(NamedTuple):
    """Asks whoever keeps the messages for these, `last` included."""

    instance: int
    first: int
    last: int


class Envelope:
    def __init__(self, comp_id: str, logon: dict[int, str]) -> None:
        self._names = encode_fields(
            [
                (Tag.SenderCompID, comp_id),
                (Tag.SenderSubID, logon.get(Tag.TargetSubID)),
                (Tag.TargetCompID, logon.get(Tag.SenderCompID)),
                (Tag.TargetSubID, logon.get(Tag.SenderSubID)),
            ]
        )

    def first_time(self, sent: Sent, now: int) -> bytes:
        at = sent.sent_ns if now - sent.sent_ns < _STALE_NS else now
        return self.wrap(sent.msg_type, sent.seq, at, sent.body)

    def again(self, msg_type: str, seq: int, sent_ns: int, body: bytes, now: int) -> bytes:
        marks = [(Tag.PossDupFlag, "Y"), (Tag.OrigSendingTime, format_timestamp(min(sent_ns, now)))]
        return self.wrap(msg_type, seq, now, encode_fields(marks) + body)

    def wrap(self, msg_type: str, seq: int, at: int, body: bytes) -> bytes:
        time = format_timestamp(at).encode()
        head = b"35=%b\x0134=%d\x01%b52=%b\x01" % (msg_type.encode(), seq, self._names, time)
        return frame(head + body)


class Resender:
    """Answers one resend request. Give it each kept message of the range, in order."""

    def __init__(self, envelope: Envelope, request: Resend) -> None:
        self._envelope = envelope
        self._due, self._last = request.first, request.last

    def resend(self, sent: Sent, now: int) -> Iterator[bytes]:
        if sent.msg_type not in _NEVER_RESENT:
            yield from self._fill_gap(sent.seq, now)
            yield self._envelope.again(sent.msg_type, sent.seq, sent.sent_ns, sent.body, now)
            self._due = sent.seq + 1
        elif sent.seq == self._last:
            yield from self._fill_gap(sent.seq + 1, now)

    def _fill_gap(self, up_to: int, now: int) -> Iterator[bytes]:
        if self._due < up_to:
            body = encode_fields([(Tag.NewSeqNo, up_to), (Tag.GapFillFlag, "Y")])
            yield self._envelope.again(MsgType.SequenceReset, self._due, now, body, now)
