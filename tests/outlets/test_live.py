"""The live feeds, as real processes that send to sockets on 127.0.0.1."""

import gzip
import select
import socket
import threading
from contextlib import ExitStack

import pytest

from curbside.outlets.opra import messages as m
from curbside.outlets.opra import resend
from curbside.outlets.opra.decode import decode_block
from curbside.outlets.opra.lines import Line, lines_of, port_of
from curbside.outlets.pitch import messages as pitch
from curbside.outlets.pitch.codec import decode_packet
from curbside.tools.sample import SAMPLE_DAY
from tests.outlets.reading import control_type, datagrams
from tests.support.cli import curbside
from tests.support.live import Process, free_port, wait_for

LINES = [*lines_of(0, gth=False), *lines_of(0, gth=True)]
DEPTH = 0  # where the receiver files PITCH, beside OPRA's lines


class Receiver:
    """Listens on the ports of OPRA's lines, and for depth on their base port."""

    def __enter__(self):
        self.received = []
        while not self._bind(free_port()):
            pass
        self._stopping = False
        self._thread = threading.Thread(target=self._receive)
        self._thread.start()
        return self

    def _bind(self, base):
        self.address, self._lines = f"127.0.0.1:{base}", {}
        with ExitStack() as stack:
            for line in (DEPTH, *LINES):
                listener = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
                try:
                    listener.bind(("127.0.0.1", port_of(line, base)))
                except OSError:
                    return False
                self._lines[listener] = line
            self._sockets = stack.pop_all()
        return True

    def _receive(self):
        while not self._stopping:
            for listener in select.select(list(self._lines), [], [], 0.05)[0]:
                self.received.append((self._lines[listener], listener.recv(2000)))

    def __exit__(self, *_):
        self._stopping = True
        self._thread.join()
        self._sockets.close()

    def blocks(self):
        return [(line, decode_block(data)) for line, data in list(self.received) if line != DEPTH]

    def packets(self):
        return [decode_packet(data) for line, data in list(self.received) if line == DEPTH]


def numbered(blocks):
    """Every message but the heartbeats, line by line."""
    found = [
        (line, block.sequence + at, block.ts, block.session, message)
        for line, block in blocks
        for at, message in enumerate(block.messages)
        if control_type(message) != m.LINE_INTEGRITY
    ]
    return sorted(found, key=lambda each: each[:2])


def sequenced(packets):
    return [packet for packet in packets if packet.sequence and packet.messages]


class Resender:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=30)
        self.file = self.socket.makefile("rb")

    def ask(self, request):
        self.socket.sendall(request.encode() + b"\n")
        answer = self.file.readline().decode()
        if not answer.startswith("OK"):
            return answer
        heads = (self.file.read(3) for _ in range(int(answer.split()[1])))
        return [decode_block(head + self.file.read(int.from_bytes(head[1:]) - 3)) for head in heads]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.file.close()
        self.socket.close()


def extend_log(folder, count):
    """Returns the OPRA messages and PITCH packets of the whole log, as a replay captures them."""
    lines = gzip.decompress(SAMPLE_DAY.read_bytes()).splitlines(True)
    (folder / "day.jsonl").write_bytes(b"".join(lines[:count]))
    outputs = ("--feed", folder / "o.pcap", "--depth", folder / "d.pcap")
    curbside("replay", folder / "day.jsonl", "--log", folder / "log", *outputs)
    line_at = {port_of(line): line for line in LINES}
    blocks = [(line_at[x.port], decode_block(x.payload)) for x in datagrams(folder / "o.pcap")]
    return numbered(blocks), sequenced(
        decode_packet(x.payload) for x in datagrams(folder / "d.pcap")
    )


def test_the_feeds_carry_on_across_restarts_and_a_gap_is_resent(tmp_path):
    past_opra, past_depth = extend_log(tmp_path, 50)
    with ExitStack() as stack:
        receiver = stack.enter_context(Receiver())
        options = ["--log", tmp_path / "log", "--resend-port", 0]
        services = [
            stack.enter_context(
                Process(tmp_path, name, ["serve", name, flag, receiver.address, *options])
            )
            for name, flag in (("opra", "--opra"), ("depth", "--pitch"))
        ]

        def wait_until_all_has_come(opra, depth):
            expected = [each for each in opra if each not in past_opra], depth[len(past_depth) :]
            assert all(expected)

            def have():
                return numbered(receiver.blocks()), sequenced(receiver.packets())

            wait_for(
                lambda: all(len(x) >= len(y) for x, y in zip(have(), expected, strict=True)),
                "the feeds",
            )
            assert have() == expected

        # The past is not sent, but the heartbeats show where it has brought the numbers.
        wait_for(lambda: any(not packet.messages for packet in receiver.packets()), "a heartbeat")
        heartbeat = next(packet for packet in receiver.packets() if not packet.messages)
        assert heartbeat.sequence == past_depth[-1].sequence + len(past_depth[-1].messages)
        assert isinstance(receiver.packets()[0].messages[0], pitch.SymbolMapping)
        line, integrity = wait_for(receiver.blocks, "line integrity")[0]
        assert integrity.sequence == max(each[1] for each in past_opra if each[0] == line)

        wait_until_all_has_come(*extend_log(tmp_path, 70))
        # The log goes on into GTH while they are away.
        assert [service.terminate() for service in services] == [0, 0]
        whole = extend_log(tmp_path, 160)
        for service in services:
            service.start()
        wait_until_all_has_come(*whole)
        assert all(service.wait_for_log("recovering")["snapshot"] for service in services)

        services[0].wait_for_log("ready", service="opra-0")
        resender = stack.enter_context(Resender(services[0].port("resend")))
        data = [each for each in receiver.blocks() if not control_type(each[1].messages[0])]
        for line, lost in (data[0], data[-1]):  # from before the restart, and from after
            last = lost.sequence + len(lost.messages) - 1
            assert resender.ask(f"RESEND {line} {lost.sequence} {last}") == [
                lost._replace(resent=True)
            ]


def test_up_sends_from_the_start_and_limits_retransmission(tmp_path):
    with ExitStack() as stack:
        receiver = stack.enter_context(Receiver())
        args = ["up", "--start-at", "2023-09-12T10:00", "--port", 0, "--resend-port", 0]
        args += ["--opra", receiver.address, "--pitch", receiver.address]
        up = stack.enter_context(Process(tmp_path, "up", args))
        wait_for(lambda: receiver.blocks() and sequenced(receiver.packets()), "both feeds")
        assert control_type(receiver.blocks()[0][1].messages[0]) == m.START_OF_DAY
        assert sequenced(receiver.packets())[0].sequence == 1

        port = up.port("resend")
        with Resender(port) as client:
            assert client.ask("x" * 100).startswith("NO bad_request that is too long")
            assert client.file.read() == b""
        clients = [stack.enter_context(Resender(port)) for _ in range(resend.CONNECTIONS)]
        assert all(client.ask("hello").startswith("NO bad_request") for client in clients)
        assert stack.enter_context(Resender(port)).file.readline().startswith(b"NO busy")
        clients[0].socket.sendall(b"hello\n" * 500)
        assert any(clients[0].file.readline().startswith(b"NO too_fast") for _ in range(500))
        assert up.terminate() == 0
        assert "Traceback" not in up.text()


def test_only_so_much_is_kept_for_retransmission():
    line = Line(4, keeps=100)
    for value in range(1, 1001):
        line.send(value, m.IndexValue("SPX", value * 10**9))
    assert len(line.kept) < 120
    refusals = {
        b"RESEND 4 900 901\n": b"NO too_old line 4 is kept from 901\n",
        b"RESEND 4 1000 1001\n": b"NO not_sent line 4 has reached 1000\n",
        b"RESEND 4 1 1001\n": b"NO too_many",
        b"RESEND 5 1 1\n": b"NO unknown_line the lines are 4\n",
        b"RESEND 4 0 1\n": b"NO bad_request",
        b"RESEND 4 950 949\n": b"NO bad_request",
        b"\xff\n": b"NO bad_request",
    }
    for request, refusal in refusals.items():
        assert resend.answer(request, [line]).startswith(refusal)
    assert resend.answer(b"RESEND 4 901 901\n", None).startswith(b"NO not_ready")
    head, block = resend.answer(b"RESEND 4 901 901\r\n", [line]).split(b"\n", 1)
    assert head == b"OK 1"
    assert decode_block(block) == m.Block(901, 901, [m.IndexValue("SPX", 901 * 10**9)], 0, True)


@pytest.mark.parametrize(
    ("args", "complaint"),
    [
        (["opra"], "needs --opra"),
        (["depth", "--pitch", "127.0.0.1"], "write HOST:PORT"),
        (["opra", "--opra", "127.0.0.1:65000"], "from 1 to 62531"),
    ],
)
def test_nothing_is_sent_without_a_sound_destination(tmp_path, args, complaint):
    assert complaint in curbside("serve", *args, "--log", tmp_path / "log", status=2).stderr
