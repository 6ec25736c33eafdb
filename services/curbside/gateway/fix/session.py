"""The acceptor's side of one FIX connection. It has no I/O, clock or exchange rules of its own."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Final, NamedTuple, Protocol

from curbside.gateway.fix import codec
from curbside.gateway.fix.codec import Fields, Framed, Garbled, Oversized, encode_fields
from curbside.gateway.fix.dictionary import Dictionary, Fault, FieldMap, Invalid
from curbside.gateway.fix.envelope import Envelope, Resend
from curbside.gateway.fix.header import fatal_fault, is_duplicate, reject_of, require_original_time
from curbside.gateway.fix.tags import MsgType, Tag
from curbside_schemas.fix_log import Sent
from curbside_schemas.times import SECOND

LOGON_SECONDS: Final = 10
LOGOUT_SECONDS: Final = 2
MAX_EARLY_MESSAGES: Final = 1000  # beyond a gap; any more are dropped, and come with the resend
_SILENCE: Final = 1.2  # heartbeat intervals until a test request, and then until the end

Outgoing = Sent | Resend | bytes


class Counterparty(Protocol):
    """The part of a session that outlives a connection."""

    @property
    def instance(self) -> int: ...
    @property
    def next_in(self) -> int: ...
    @property
    def next_out(self) -> int: ...
    def expect(self, next_in: int) -> None: ...
    def reset(self) -> None: ...
    def keep(self, msg_type: str, body: bytes) -> Sent: ...
    def arrive(self, session: "Session") -> None: ...
    def deliver(self, message: FieldMap) -> None: ...
    def leave(self) -> None: ...


class LogonRefused(Exception):
    pass


class Acceptor(NamedTuple):
    comp_id: str
    dictionary: Dictionary
    admit: Callable[[FieldMap], Counterparty]  # given a Logon; raises LogonRefused
    clock: Callable[[], int]
    heartbeat_seconds: tuple[int, int] = (5, 300)


class State(Enum):
    AWAITING_LOGON = auto()
    ACTIVE = auto()
    LOGGING_OUT = auto()
    CLOSED = auto()


class Session:
    """Call `receive` and `tick`, send what gathers in `outbox`, and hang up once it is CLOSED."""

    party: Counterparty
    envelope: Envelope

    def __init__(self, acceptor: Acceptor) -> None:
        self.state = State.AWAITING_LOGON
        self.outbox: list[Outgoing] = []
        self.ended_because = ""
        self.garbled = 0
        self._acceptor = acceptor
        self._clock = acceptor.clock
        self._parser = codec.Parser()
        self._sender = ""
        self._interval_ns = 0
        self._heard_at = self._spoke_at = self._clock()
        self._deadline = self._clock() + LOGON_SECONDS * SECOND
        self._is_testing = False
        # Messages that wait for a gap to close. None holds the place of one already dealt with.
        self._early: dict[int, Framed | None] = {}
        self._asked_through = 0
        self._gap_moved_at = 0

    def receive(self, data: bytes) -> None:
        for found in self._parser.feed(data):
            if self.state is State.CLOSED:
                return
            if isinstance(found, Oversized):
                self.log_out(f"BodyLength (9) may be {codec.MAX_BODY_BYTES} at most", wait=False)
            elif isinstance(found, Garbled):
                self.garbled += 1
                if self.state is State.AWAITING_LOGON:
                    self.close(f"the first message is garbled: {found.why}")
            elif self.state is State.AWAITING_LOGON:
                self._on_first(found)
            else:
                self._on_message(found)

    def tick(self) -> None:
        now = self._clock()
        silence = (now - self._heard_at) / (self._interval_ns or 1)
        if self.state is not State.ACTIVE:
            if now >= self._deadline:
                self.close(f"no Logon came within {LOGON_SECONDS} seconds")
        elif silence >= 2 * _SILENCE:
            self.close("a test request went unanswered")
        elif silence >= _SILENCE:
            if not self._is_testing:
                self._is_testing = True
                self.send(MsgType.TestRequest, [(Tag.TestReqID, "TEST")])
        elif self._early and now - self._gap_moved_at >= self._interval_ns:
            self._ask_for_gap()
        elif now - self._spoke_at >= self._interval_ns:
            self.send(MsgType.Heartbeat, [])

    def send(self, msg_type: str, fields: Fields) -> None:
        self.outbox.append(self.party.keep(msg_type, encode_fields(fields)))
        self._spoke_at = self._clock()

    def log_out(self, why: str, wait: bool = True) -> None:
        if self.state is State.ACTIVE:
            self.send(MsgType.Logout, [(Tag.Text, why)])
            self.state, self.ended_because = State.LOGGING_OUT, why
            self._deadline = self._clock() + LOGOUT_SECONDS * SECOND
        if not wait or self.state is not State.LOGGING_OUT:
            self.close(why)

    def close(self, why: str) -> None:
        was, self.state = self.state, State.CLOSED
        self.ended_because = self.ended_because or why
        if was in (State.ACTIVE, State.LOGGING_OUT):
            self.party.leave()

    # Logon

    def _on_first(self, framed: Framed) -> None:
        header = dict(reversed(framed.fields))
        self.envelope = Envelope(self._acceptor.comp_id, header)
        try:
            logon = self._read_logon(framed)
            self.party = self._acceptor.admit(logon)
        except (Invalid, LogonRefused) as refusal:
            # An engine counts any Logout, and would later skip the real message of that number.
            # So only one that starts afresh at each logon is told why.
            if header.get(Tag.ResetSeqNumFlag) == "Y":
                body = encode_fields([(Tag.Text, refusal)])
                self.outbox.append(self.envelope.wrap(MsgType.Logout, 1, self._clock(), body))
            self.close(str(refusal))
        else:
            self._accept(logon)

    def _read_logon(self, framed: Framed) -> FieldMap:
        if framed.begin_string != codec.BEGIN_STRING or framed.fields[0][1] != MsgType.Logon:
            raise LogonRefused(f"the first message must be a {codec.BEGIN_STRING} Logon")
        logon = self._acceptor.dictionary.parse(framed.fields)
        sender, target = logon[Tag.SenderCompID], self._acceptor.comp_id
        if fault := fatal_fault(logon, sender, target, self._clock()):
            raise fault
        if logon.get(Tag.ResetSeqNumFlag) == "Y" and int(logon[Tag.MsgSeqNum]) != 1:
            raise LogonRefused("with ResetSeqNumFlag (141), MsgSeqNum (34) must be 1")
        return logon

    def _accept(self, logon: FieldMap) -> None:
        seq, resets = int(logon[Tag.MsgSeqNum]), logon.get(Tag.ResetSeqNumFlag) == "Y"
        if resets:
            self.party.reset()
            self._early, self._asked_through = {}, 0
        elif seq < self.party.next_in:
            self.send(MsgType.Logout, [(Tag.Text, self._too_low(seq))])
            self.close(self._too_low(seq))
            return
        least, most = self._acceptor.heartbeat_seconds
        seconds = min(max(int(logon[Tag.HeartBtInt]), least), most)
        self._sender, self._interval_ns = logon[Tag.SenderCompID], seconds * SECOND
        self._heard_at = self._clock()
        terms = [(Tag.EncryptMethod, 0), (Tag.HeartBtInt, seconds)]
        self.send(MsgType.Logon, [*terms, (Tag.ResetSeqNumFlag, "Y" if resets else None)])
        if self.state is State.AWAITING_LOGON:
            self.state = State.ACTIVE
            self.party.arrive(self)
        self._in_turn(seq, None)

    # The sequence

    def _on_message(self, framed: Framed) -> None:
        self._heard_at, self._is_testing = self._clock(), False
        header = dict(reversed(framed.fields))
        seq = codec.parse_number(header.get(Tag.MsgSeqNum, ""))
        if framed.begin_string != codec.BEGIN_STRING:
            self.log_out(f"BeginString (8) must be {codec.BEGIN_STRING}")
        elif seq is None:
            self.log_out("MsgSeqNum (34) is missing, or is not a number", wait=False)
        elif header[Tag.MsgType] == MsgType.Logout:
            self._count(seq)
            if self.state is State.ACTIVE:
                self.send(MsgType.Logout, [])
            self.close("it logged out")
        elif self.state is State.LOGGING_OUT and header[Tag.MsgType] != MsgType.ResendRequest:
            pass  # not counted, so it is asked for after the next logon
        elif fault := fatal_fault(header, self._sender, self._acceptor.comp_id, self._clock()):
            self._count(seq)
            self.send(MsgType.Reject, reject_of(header, fault))
            self.log_out(str(fault))
        else:
            self._place(seq, header, framed)

    def _place(self, seq: int, header: dict[int, str], framed: Framed) -> None:
        msg_type = header[Tag.MsgType]
        if msg_type == MsgType.Logon and header.get(Tag.ResetSeqNumFlag) == "Y" and seq == 1:
            self._act(framed)
        elif msg_type == MsgType.SequenceReset and header.get(Tag.GapFillFlag) != "Y":
            self._act(framed)  # whatever its own number
            self._catch_up()
        elif seq < self.party.next_in and is_duplicate(header):
            try:
                require_original_time(header)
            except Invalid as why:
                self.send(MsgType.Reject, reject_of(header, why))
        elif msg_type == MsgType.ResendRequest:
            self._act(framed)  # at once, or two sides that both have gaps would wait for ever
            self._in_turn(seq, None)
        elif seq < self.party.next_in:
            self.log_out(self._too_low(seq), wait=False)
        else:
            self._in_turn(seq, framed)

    def _in_turn(self, seq: int, framed: Framed | None) -> None:
        if seq == self.party.next_in or len(self._early) < MAX_EARLY_MESSAGES:
            self._early[seq] = framed
        self._catch_up()

    def _catch_up(self) -> None:
        party, before = self.party, self.party.next_in
        while party.next_in in self._early and self.state is State.ACTIVE:
            framed = self._early.pop(party.next_in)
            party.expect(party.next_in + 1)
            if framed is not None:
                self._act(framed)
        self._early = {seq: each for seq, each in self._early.items() if seq > party.next_in}
        if party.next_in > before:
            self._gap_moved_at = self._clock()
        if self._early and party.next_in > self._asked_through and self.state is State.ACTIVE:
            self._ask_for_gap()

    def _ask_for_gap(self) -> None:
        self._asked_through, self._gap_moved_at = min(self._early) - 1, self._clock()
        self.send(MsgType.ResendRequest, [(Tag.BeginSeqNo, self.party.next_in), (Tag.EndSeqNo, 0)])

    def _count(self, seq: int) -> None:
        if seq == self.party.next_in:
            self.party.expect(seq + 1)

    def _too_low(self, seq: int) -> str:
        return f"MsgSeqNum too low, expecting {self.party.next_in} but received {seq}"

    # What each message does

    def _act(self, framed: Framed) -> None:
        try:
            message = self._acceptor.dictionary.parse(framed.fields)
            require_original_time(message)
            self._dispatch(message)
        except Invalid as why:
            self.send(MsgType.Reject, reject_of(dict(reversed(framed.fields)), why))

    def _dispatch(self, message: FieldMap) -> None:
        match message[Tag.MsgType]:
            case MsgType.Heartbeat | MsgType.Reject:
                pass
            case MsgType.TestRequest:
                self.send(MsgType.Heartbeat, [(Tag.TestReqID, message[Tag.TestReqID])])
            case MsgType.ResendRequest:
                self._resend(int(message[Tag.BeginSeqNo]), int(message[Tag.EndSeqNo]))
            case MsgType.SequenceReset:
                if (new := int(message[Tag.NewSeqNo])) < self.party.next_in:
                    text = f"NewSeqNo (36) may not be below {self.party.next_in}"
                    raise Invalid(Fault.OUT_OF_RANGE, None, text)
                self.party.expect(new)
            case MsgType.Logon:
                if message.get(Tag.ResetSeqNumFlag) != "Y" or int(message[Tag.MsgSeqNum]) != 1:
                    raise Invalid(None, None, "this connection is already logged on")
                self._accept(message)
            case _:
                self.party.deliver(message)

    def _resend(self, first: int, last: int) -> None:
        latest = self.party.next_out - 1
        last = min(last or latest, latest)
        if not 1 <= first <= last:
            raise Invalid(Fault.OUT_OF_RANGE, Tag.BeginSeqNo, f"must be from 1 to {last}")
        self.outbox.append(Resend(self.party.instance, first, last))
