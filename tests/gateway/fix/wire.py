"""A client's side of the wire, apart from the gateway's codec so that each checks the other.

Fields are written as text with | for the delimiter: "11=a1|54=1".
"""

import re
import socket
import time
from datetime import UTC, datetime

SYMBOL = "SPXW231215C04500000"
_MESSAGE = re.compile(rb"8=FIX\.4\.2\x019=(\d+)\x01(.*?\x01)10=(\d{3})\x01", re.DOTALL)


def stamp(ns):
    return f"{datetime.fromtimestamp(ns // 10**9, UTC):%Y%m%d-%H:%M:%S}.{ns // 10**6 % 1000:03d}"


def framed(text, begin="FIX.4.2"):
    body = (text.strip("|") + "|").replace("|", "\x01").encode("latin-1")
    message = f"8={begin}\x019={len(body)}\x01".encode() + body
    return message + f"10={sum(message) % 256:03d}\x01".encode()


def message(msg_type, seq, fields, sender, now, target="CBOE"):
    return framed(f"35={msg_type}|34={seq}|49={sender}|56={target}|52={stamp(now)}|{fields}")


def read_all(data):
    """Whole messages as dicts by tag, and the bytes left over. It insists on sound framing."""
    found, at = [], 0
    while match := _MESSAGE.match(data, at):
        assert int(match[1]) == len(match[2])
        assert int(match[3]) == sum(data[at : match.end(2)]) % 256
        fields = [each.split("=", 1) for each in match[2].decode("ascii").split("\x01")[:-1]]
        found.append({int(tag): value for tag, value in fields})
        assert len(found[-1]) == len(fields) and all(found[-1].values()), fields
        at = match.end()
    return found, data[at:]


def tags(text):
    return {int(tag): value for tag, value in (x.split("=", 1) for x in text.split("|") if x)}


def has(found, text):
    """Assert these fields. An empty value stands for a tag that must be absent."""
    assert {tag: found.get(tag, "") for tag in tags(text)} == tags(text), found
    return found


def order(id, side, qty, price, more="", symbol=SYMBOL):
    return f"11={id}|55={symbol}|54={1 if side == 'buy' else 2}|38={qty}|40=2|44={price}|{more}"


class Client:
    """A raw socket that keeps its numbers from one connection to the next."""

    def __init__(self, port, firm, token):
        self.port, self.firm, self.token = port, firm, token
        self.seq, self.socket = 1, None

    def connect(self):
        self.close()
        self.socket = socket.create_connection(("127.0.0.1", self.port), timeout=30)
        self._bytes, self._unread = b"", []
        return self

    def log_on(self, more=""):
        self.connect().send("A", f"98=0|108=30|554={self.token}|{more}")
        return self.expect("35=A")

    def encode(self, msg_type, fields=""):
        self.seq += 1
        return message(msg_type, self.seq - 1, fields, self.firm, time.time_ns())

    def send(self, msg_type, fields=""):
        self.socket.sendall(self.encode(msg_type, fields))

    def read(self):
        """The next message, or None once the gateway has hung up."""
        while not self._unread:
            try:
                data = self.socket.recv(1 << 16)
            except ConnectionResetError:
                data = b""
            if not data:
                return None
            self._unread, self._bytes = read_all(self._bytes + data)
        return self._unread.pop(0)

    def expect(self, text):
        found = self.read()
        assert found is not None, f"the gateway hung up before {text}"
        return has(found, text)

    def ask(self, msg_type, fields, expected):
        self.send(msg_type, fields)
        return self.expect(expected)

    def expect_nothing(self):
        self.ask("1", "112=quiet", "35=0|112=quiet")

    def close(self):
        if self.socket is not None:
            self.socket.close()
