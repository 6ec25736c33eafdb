"""A FIX client that keeps one session through every fault, as an engine with a store would."""

import select
import socket
import time
from contextlib import suppress

from tests.gateway.fix.wire import message, order, read_all, stamp
from tests.soak.members import PRICES, SERIES, Client

FIRM = "WIRE"
_MOST_UNANSWERED = 3
_SILENCE_SECONDS = 1  # of a gateway that has a successor
_RESENT_TAGS = (43, 52, 122)


class FixMember(Client):
    """It stops asking at `stopping`, and stops listening at `abandoned`."""

    def __init__(self, services, seed, complain):
        super().__init__("fix", services, seed, complain)
        self.requests = {}  # by ClOrdID, as the same request would be written for HTTP
        self.unanswered = {}  # by ClOrdID, when it was sent
        self.reports = []
        self.logons = self.resent = 0
        self._token = services.tokens().firms[FIRM]
        self._sent = []  # by MsgSeqNum less one: type, fields and time
        self._received = {}  # by MsgSeqNum, those beyond a gap included
        self._next_in = 1
        self._to_cancel = []

    def trade(self):
        while not self.abandoned.wait(0.1):
            gateway = self.services.gateway
            address = ("127.0.0.1", gateway.fix_port)
            with suppress(OSError), socket.create_connection(address, 30) as self._socket:
                self._converse(gateway)

    def _converse(self, gateway):
        self._is_logged_on, self._has_asked = False, False
        self._send("A", f"98=0|108=30|554={self._token}")
        unread, heard_at, due = b"", time.monotonic(), 0
        while not self.abandoned.is_set():
            if select.select([self._socket], [], [], 0.05)[0]:
                if not (data := self._socket.recv(1 << 16)):
                    return
                messages, unread = read_all(unread + data)
                heard_at = time.monotonic()
                self._receive(messages)
            now = time.monotonic()
            is_replaced = gateway is not self.services.gateway
            if is_replaced and now - heard_at > _SILENCE_SECONDS:
                return
            if self._is_logged_on and now > due and not self.stopping.is_set():
                due = now + self.pause()
                if len(self.unanswered) < _MOST_UNANSWERED:
                    self._request()

    # Orders

    def _request(self):
        id, random = f"w{len(self.requests)}", self.random
        self.unanswered[id] = time.monotonic()
        if self._to_cancel:
            original = self._to_cancel.pop()
            self.requests[id] = {"type": "cancel", "firm": FIRM, "id": original}
            self._send("F", f"11={id}|41={original}")
            return
        terms = {"id": id, "symbol": random.choice(SERIES), "qty": random.randint(1, 9)}
        terms |= {"side": random.choice(["buy", "sell"]), "price": random.choice(PRICES)}
        self.requests[id] = {"type": "order", "firm": FIRM} | terms
        if random.random() < 0.3:
            self._to_cancel.append(id)
        self._send("D", order(**terms))

    def _take(self, report):
        self.reports.append(report)
        self.resent += report.get(43) == "Y"
        if (sent_at := self.unanswered.pop(report.get(11), None)) and not is_refusal(report):
            self.answered.append((sent_at, time.monotonic()))

    # The session

    def _send(self, msg_type, fields):
        self._sent.append((msg_type, fields, now := time.time_ns()))
        self._socket.sendall(message(msg_type, len(self._sent), fields, FIRM, now))

    def _receive(self, messages):
        for each in messages:
            self._keep(each)
        self._catch_up()
        for each in messages:  # at once, whatever gap lies before them
            self._answer(each)
        has_gap = max(self._received, default=0) >= self._next_in
        if has_gap and not self._has_asked:
            self._send("2", f"7={self._next_in}|16=0")
        self._has_asked = has_gap

    def _keep(self, found):
        seq = int(found[34])
        if found.get(43) != "Y":
            is_new = seq >= self._next_in and seq not in self._received
            assert is_new, f"MsgSeqNum {seq} was used twice: {found}"
        earlier = self._received.get(seq)
        if earlier is None or (found[35] == "4" and earlier[35] in "A0125"):
            self._received[seq] = found
        elif found[35] != "4" or earlier[35] != "4":
            assert _as_first_sent(found) == _as_first_sent(earlier), f"{earlier} became {found}"

    def _catch_up(self):
        while found := self._received.get(self._next_in):
            self._next_in = int(found[36]) if found[35] == "4" else self._next_in + 1
            assert found[35] not in "3j", f"the gateway sent {found}"
            if found[35] in "89":
                self._take(found)

    def _answer(self, found):
        match found[35]:
            case "A":
                self._is_logged_on = True
                self.logons += 1
            case "1":
                self._send("0", f"112={found[112]}")
            case "2":
                self._resend(int(found[7]))
            case "5":
                assert "MsgSeqNum" not in found.get(58, ""), found[58]

    def _resend(self, first):
        for seq, (msg_type, fields, sent_ns) in enumerate(self._sent[first - 1 :], first):
            if msg_type not in "DF":
                msg_type, fields = "4", f"123=Y|36={seq + 1}"
            fields = f"43=Y|122={stamp(sent_ns)}|{fields}"
            self._socket.sendall(message(msg_type, seq, fields, FIRM, time.time_ns()))


def is_refusal(report):
    """Whether the gateway says that the request never reached the journal."""
    return report.get(58, "").endswith(("[not_entered]", "[unavailable]"))


def _as_first_sent(found):
    return {tag: value for tag, value in found.items() if tag not in _RESENT_TAGS}
