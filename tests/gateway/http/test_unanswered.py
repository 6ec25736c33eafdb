"""A gateway whose matchers are down."""

import json
from concurrent.futures import ThreadPoolExecutor

from tests.gateway.http.exchange import Live, new_series, order, receive, types
from tests.support.live import Process


def test_every_door_says_unanswered_and_a_retry_finds_the_first_order(tmp_path):
    log, symbol = ("--log", "curbside.log"), new_series()
    by_socket, alone, *batch = (order(symbol) for _ in range(4))
    with (
        Process(tmp_path, "scheduler", ["serve", "scheduler", *log]),
        Live(tmp_path, *log, command=("serve", "gateway")) as live,
        live.socket("ACME", "requests") as socket,
        ThreadPoolExecutor() as pool,
    ):
        receive(socket)
        socket.send(json.dumps({"ref": 1, "request": by_socket}))
        single = pool.submit(live.send, "ACME", alone, status=504)
        answers = live.post("ACME", "/requests/batch", {"requests": batch})["answers"]
        answers += [single.result(), receive(socket)]
        assert [answer["error"] for answer in answers] == ["unanswered"] * 4

        with Process(tmp_path, "matcher", ["serve", "matcher", *log]):
            for ref, request in enumerate([by_socket, alone, *batch], 2):
                socket.send(json.dumps({"ref": ref, "request": request}))
                answer = receive(socket)
                assert (answer["ref"], answer["repeated"]) == (ref, True)
                assert "accepted" in types(answer["events"])


def test_a_retry_waits_for_every_unit_as_the_first_did(tmp_path):
    log, kill = ("--log", "curbside.log"), {"type": "kill_switch"}
    in_unit_0 = order(new_series())
    with (
        Process(tmp_path, "scheduler", ["serve", "scheduler", *log]),
        Process(tmp_path, "matcher-0", ["serve", "matcher", "--unit", 0, *log]) as matcher,
        Live(tmp_path, *log, command=("serve", "gateway")) as live,
        live.socket("ACME", "requests") as socket,
    ):
        matcher.wait_for_log("ready")
        receive(socket)
        for ref in ("first", "retry"):
            socket.send(json.dumps({"ref": ref, "key": "stop", "request": kill}))
        for ref in ("later", "its retry"):  # by the time these are answered, unit 0 has spoken
            socket.send(json.dumps({"ref": ref, "key": "other", "request": in_unit_0}))
            assert receive(socket)["ref"] == ref

        with Process(tmp_path, "matcher-1", ["serve", "matcher", "--unit", 1, *log]):
            for answer in (receive(socket), receive(socket)):
                assert {event["unit"] for event in answer["events"]} == {0, 1}
