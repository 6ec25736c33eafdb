import json
import socket
from contextlib import ExitStack, suppress

import pytest
from websockets.exceptions import ConnectionClosed

from tests.gateway.http.exchange import new_series, order, receive
from tests.support.live import wait_for

ORDER = order("SPXW231220C04500000")


def nested(depth):
    return b'{"type":"rule_change","settings":' + b'{"a":' * depth + b"1" + b"}" * (depth + 1)


@pytest.mark.parametrize(
    ("body", "status", "text"),
    [
        (b"", 400, "send one JSON object"),
        (b"[1]", 400, "send one JSON object"),
        (b'{"type":"\xff"}', 400, "in UTF-8"),
        (b'{"type":"cancel","id":"\\ud800"}', 400, "send one JSON object"),
        ({}, 400, "field type: each record must be an object that has a type"),
        ({"type": ["order"]}, 400, "field type"),
        ({"type": "odrer"}, 400, "did you mean 'order'?"),
        (ORDER | {"prise": 1}, 400, "field prise: order has no such field; did you mean 'price'?"),
        (ORDER | {"side": "up"}, 400, "expected one of buy, sell"),
        (ORDER | {"price": "1,20"}, 400, "field price: '1,20' is not a price"),
        (ORDER | {"qty": 10**30}, 400, "field qty"),
        (ORDER | {"ts": 1}, 400, "leave it out"),
        (ORDER | {"number": 1}, 400, "no such field"),
        ({"type": "cancel"}, 400, "field id: it is missing, and cancel needs it"),
        ({"type": "rule_change", "settings": {"seed": 2**64}}, 400, "a number is too large"),
        (nested(20), 413, "nested more than 16 deep"),
        (nested(100_000), 413, "nested more than 16 deep"),
        (b" " * (2**20 + 1), 413, "1,048,576 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_request_is_refused_with_its_cause(live, body, status, text):
    assert text in live.send("ACME", body, status=status)["text"]


@pytest.mark.parametrize(
    ("path", "status", "text"),
    [
        ("/nowhere", 404, "openapi.json"),
        ("/requests", 405, "method"),
        ("/books/nonsense", 404, "OSI"),
        ("/chains/ZZZ", 404, "the roots are SPX"),
        ("/orders?limt=1", 400, "did you mean 'limit'?"),
        ("/orders?limit=0", 400, "parameter limit"),
        ("/reports?after=1", 400, "each of the 2 units"),
        ("/reports?after=0,999999999", 400, "another log"),
        ("/calendar?from=2023-01-01&to=2024-01-01", 400, "92 days"),
        ("/calendar?from=9999-12-31", 400, "2098"),
        ("/history/trades", 404, "--database"),
    ],
)
def test_a_bad_query_is_refused_with_its_cause(live, path, status, text):
    assert text in live.get("ACME", path, status=status)["text"]


def test_a_route_takes_only_its_own_kind_of_request(live):
    assert (
        "takes order" in live.post("ACME", "/orders", {"type": "mass_cancel"}, status=400)["text"]
    )
    live.call("ACME", "PATCH", "/orders/a", {"id": "b", "qty": 1}, status=400)
    live.send("ACME", ORDER, key="k" * 129, status=400)


def test_a_body_of_no_stated_length_is_cut_off_too(live):
    chunks = (b" " * 2**16 for _ in range(20))
    assert (
        live.http.post("/requests", content=chunks, headers=live.headers("ACME")).status_code == 413
    )


def test_requests_beyond_the_rate_are_refused_along_with_all_after_them(live):
    requests = [order(new_series()) for _ in range(40)]

    def send():  # another test may have used up the allowance
        body, headers = {"requests": requests}, live.headers("SLOW")
        return live.http.post("/requests/batch", json=body, headers=headers).json().get("answers")

    answers = wait_for(send, "the batch to be let in")
    errors = [answer.get("error") for answer in answers]
    taken = errors.index("too_fast")
    assert taken >= 1
    assert errors == [None] * taken + ["too_fast"] * (40 - taken)


def test_queries_have_a_rate_of_their_own(live):
    head = f"GET /v1/history/trades HTTP/1.1\r\nAuthorization: Bearer {live.token('signals')}\r\n"
    with socket.create_connection(("127.0.0.1", live.http_port), 30) as connection:
        connection.sendall(
            f"{head}\r\n".encode() * 500 + f"{head}Connection: close\r\n\r\n".encode()
        )
        answers = connection.makefile("rb").read()
    assert b"signals may send 100 queries a second" in answers
    live.post("signals", "/signals", {"type": "index_value", "underlying": "RUT", "value": 1800})


def test_a_firm_may_hold_sixteen_sockets(live):
    with ExitStack() as stack:
        sockets = [stack.enter_context(live.socket("THIRD", "requests")) for _ in range(17)]
        assert [receive(each).get("error") for each in sockets] == [None] * 16 + ["too_fast"]

    def is_admitted():
        with live.socket("THIRD", "requests") as again:
            return "error" not in receive(again)

    wait_for(is_admitted, "the closed sockets to be forgotten")


def test_an_oversized_message_or_head_ends_the_connection(live):
    with live.socket("ACME", "requests") as big, pytest.raises(ConnectionClosed):
        receive(big)
        big.send(" " * (2**20 + 1))
        big.recv(30)
    with socket.create_connection(("127.0.0.1", live.http_port), 30) as connection:
        connection.sendall(b"GET /v1/status HTTP/1.1\r\nX: " + b"x" * 20_000)
        assert b"16,384 bytes" in connection.makefile("rb").read()


def test_silent_and_stalled_connections_are_dropped_while_trading_goes_on(live):
    """One test, so that the waits overlap."""
    address = ("127.0.0.1", live.http_port)
    with ExitStack() as stack:
        silent, unfinished = (
            stack.enter_context(socket.create_connection(address, 30)) for _ in "12"
        )
        unfinished.sendall(b"GET /v1/status HTTP/1.1\r\n")
        unsigned = stack.enter_context(live.socket(None, "feed"))
        narrow = socket.socket()
        narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        narrow.connect(address)
        stalled = stack.enter_context(live.socket("RIVAL", "requests", sock=narrow, max_queue=1))
        with pytest.raises(ConnectionClosed):
            for _ in range(1000):  # each refusal gives its ref back, and none is read
                stalled.send(json.dumps({"ref": "x" * 500_000}))
                assert "number" in live.send("ACME", {"type": "cancel", "id": "none"})
        assert receive(unsigned)["error"] == "not_authenticated"
        for connection in (silent, unfinished):
            with suppress(ConnectionResetError):
                assert connection.recv(1) == b""
