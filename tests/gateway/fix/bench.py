"""The session layer alone, with a hand-set clock and its messages kept in a list."""

from curbside.gateway.fix import cboe
from curbside.gateway.fix.envelope import Resend, Resender
from curbside.gateway.fix.session import Acceptor, LogonRefused, Session, State
from curbside_schemas.fix_log import Sent
from curbside_schemas.times import SECOND, parse_time
from tests.gateway.fix import wire


class Bench:
    """It is the counterparty too, and answers each application message with a report."""

    def __init__(self, dictionary=cboe.DICTIONARY):
        self.now = parse_time("2026-01-05T15:00Z")
        self.instance, self.next_in, self.kept = 1, 1, []
        self.delivered, self.active, self.departures = [], None, 0
        self.acceptor = Acceptor("CBOE", dictionary, self.admit, lambda: self.now)
        self.connect()

    def admit(self, logon):
        if logon.get(554) != "secret" or self.active is not None:
            raise LogonRefused("not now")
        return self

    @property
    def next_out(self):
        return len(self.kept) + 1

    def expect(self, next_in):
        self.next_in = next_in

    def reset(self):
        self.instance, self.next_in, self.kept = self.instance + 1, 1, []

    def keep(self, msg_type, body):
        self.kept.append(Sent("ACME", self.instance, self.next_out, msg_type, self.now, body))
        return self.kept[-1]

    def arrive(self, session):
        self.active = session

    def deliver(self, message):
        self.delivered.append(message.get(11))
        self.active.send("8", [(11, message.get(11))])

    def leave(self):
        self.active = None
        self.departures += 1

    def connect(self):
        self.session = Session(self.acceptor)

    @property
    def is_closed(self):
        return self.session.state is State.CLOSED

    def message(self, msg_type, seq, fields=""):
        return wire.message(msg_type, seq, fields, "ACME", self.now)

    def send(self, msg_type, seq, fields="", *expected):
        return self.feed(self.message(msg_type, seq, fields), *expected)

    def feed(self, data, *expected):
        self.session.receive(data)
        return self._check(expected)

    def wait(self, seconds, *expected):
        self.now += int(seconds * SECOND)
        self.session.tick()
        return self._check(expected)

    def _check(self, expected):
        found, rest = wire.read_all(self.output())
        assert not rest and len(found) == len(expected), found
        return [wire.has(*each) for each in zip(found, expected, strict=True)]

    def output(self):
        session, data = self.session, []
        for item in session.outbox:
            if isinstance(item, Resend):
                resender = Resender(session.envelope, item)
                for sent in self.kept[item.first - 1 : item.last] * (
                    item.instance == self.instance
                ):
                    data += resender.resend(sent, self.now)
            elif isinstance(item, Sent):
                data.append(session.envelope.first_time(item, self.now))
            else:
                data.append(item)
        session.outbox.clear()
        return b"".join(data)
