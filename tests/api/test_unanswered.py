"""A gateway whose matcher is down."""

import json
from concurrent.futures import ThreadPoolExecutor

from tests.api.exchange import Live, new_series, order, receive, types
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
