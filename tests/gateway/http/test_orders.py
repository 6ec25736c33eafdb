import json
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from tests.gateway.http.exchange import Live, new_series, order, private, receive, types


def open_ids(live, firm, symbol):
    return [o["id"] for o in live.get(firm, "/orders")["orders"] if o["symbol"] == symbol]


@pytest.mark.parametrize("id", ["plain", "a/b//c d%2F?é"])
def test_an_order_is_entered_changed_and_cancelled(live, id):
    symbol, path = new_series(), f"/orders/{quote(id, safe='')}"
    body = {"id": id, "symbol": symbol.replace(" ", ""), "side": "buy", "qty": 10, "price": 1.5}
    [accepted] = private(live.post("ACME", "/orders", body)["events"])
    assert (accepted["type"], accepted["firm"], accepted["price"]) == ("accepted", "ACME", "1.50")

    [replaced] = private(live.call("ACME", "PATCH", path, {"qty": 4})["events"])
    assert (replaced["id"], replaced["leaves"]) == (id, 4)
    book = live.get("RIVAL", f"/books/{symbol}")
    assert book["bids"] == [{"price": "1.50", "qty": 4, "orders": 1}]
    assert book in live.get("RIVAL", "/chains/SPXW")
    assert open_ids(live, "ACME", symbol) == [id]

    assert types(private(live.call("ACME", "DELETE", path)["events"])) == ["cancelled"]
    assert open_ids(live, "ACME", symbol) == []


def test_a_broken_rule_is_an_answer_and_not_an_error(live):
    [rejected] = private(live.send("ACME", order(new_series(), price="1.01"))["events"])
    assert (rejected["reason"], rejected["rule"]) == ("off_tick", "5.4")


def test_quotes_go_singly_or_in_bulk_across_units(live):
    spx, vix = new_series(), new_series("VIX")
    sides = {"bid": "1.00", "bid_qty": 5, "ask": "1.20", "ask_qty": 5}
    assert "quoted" in types(live.post("ACME", "/quotes", {"symbol": spx} | sides)["events"])
    bulk = {"type": "bulk_quote", "quotes": [{"symbol": each} | sides for each in (spx, vix)]}
    events = private(live.post("ACME", "/quotes", bulk)["events"])
    assert sorted((e["unit"], e["symbol"]) for e in events) == [(0, spx), (1, vix)]


def test_a_key_gets_its_first_answer_and_serves_one_request(live):
    request = order(new_series())
    first = live.send("ACME", request, key="k1")
    assert live.send("ACME", request, key="k1") == first | {"repeated": True}
    assert live.send("ACME", request | {"qty": 2}, key="k1", status=409)["error"] == "key_reused"
    assert not live.send("RIVAL", request, key="k1")["repeated"]


def test_a_filled_order_sent_again_without_a_key_does_not_trade_again(live):
    symbol = new_series()
    live.send("RIVAL", order(symbol, "sell", 10))
    first = live.post("ACME", "/orders", request := order(symbol, "buy", 3))
    assert "trade" in types(first["events"])
    assert live.send("ACME", request) == first | {"repeated": True}
    assert live.get("ACME", f"/books/{symbol}")["asks"][0]["qty"] == 7


def test_racing_retries_of_a_rejected_order_make_exactly_one(live):
    symbol = new_series()
    live.send("RIVAL", order(symbol, "sell", 100))
    request = order(symbol, "buy", 1)
    live.send("THIRD", {"type": "kill_switch"})
    rejections = [live.send("THIRD", request) for _ in range(3)]
    assert [types(each["events"]) for each in rejections] == [["rejected"]] * 3
    assert len({each["number"] for each in rejections}) == 3

    live.send("THIRD", {"type": "risk_reset"})
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: live.send("THIRD", request), range(16)))
    assert len({answer["number"] for answer in answers}) == 1
    assert sum(not answer["repeated"] for answer in answers) == 1
    assert live.get("ACME", f"/books/{symbol}")["asks"][0]["qty"] == 99


def test_a_batch_keeps_its_order_and_answers_each_request(live):
    symbol = new_series()
    retried = order(symbol)
    live.send("THIRD", {"type": "kill_switch"})
    assert types(private(live.send("THIRD", retried)["events"])) == ["rejected"]
    cancel = {"key": "c1", "request": {"type": "cancel", "id": retried["id"]}}
    requests = [{"type": "risk_reset"}, retried, order(symbol, "up"), cancel, cancel]
    answers = live.post("THIRD", "/requests/batch", {"requests": requests})["answers"]
    assert types(private(answers[1]["events"])) == ["accepted"]
    assert answers[2]["error"] == "bad_request"
    assert types(private(answers[3]["events"])) == ["cancelled"]
    assert answers[4] == answers[3] | {"repeated": True}


def test_a_full_batch_is_taken_and_open_orders_come_in_pages(live):
    symbol = new_series("VIX")
    requests = [order(symbol) | {"id": f"many{n}"} for n in range(1000)]
    answers = live.post("THIRD", "/requests/batch", {"requests": requests})["answers"]
    numbers = [answer["number"] for answer in answers]
    assert numbers == list(range(numbers[0], numbers[0] + 1000))
    first = live.get("THIRD", "/orders", limit=600)
    rest = live.get("THIRD", "/orders", after=first["next"])
    assert [o["id"] for o in first["orders"] + rest["orders"]] == [r["id"] for r in requests]
    assert rest["next"] is None
    live.send("THIRD", {"type": "mass_cancel"})
    live.post("THIRD", "/requests/batch", {"requests": [*requests, {}]}, status=413)


def test_an_answer_is_whole_though_its_events_span_frames(live):
    symbol = new_series()
    live.send("RIVAL", order(symbol, "sell", 1000))
    requests = [order(symbol) | {"id": f"span{n}"} for n in range(700)]
    answers = live.post("ACME", "/requests/batch", {"requests": requests})["answers"]
    assert {tuple(types(answer["events"])) for answer in answers} == {("accepted", "trade", "bbo")}


def test_a_kill_switch_is_answered_with_every_cancel_in_every_unit(tmp_path):
    """Unit 0's cancels fill more frames than one read of the log takes."""
    spx, vix = new_series(), new_series("VIX")
    config = "units = 2\n[firms.ACME]\nmax_rate = 1000000"
    with Live(tmp_path, config=config) as live:
        for batch, symbol in enumerate([spx] * 12 + [vix]):
            requests = [order(symbol) | {"id": f"{batch}-{n}".ljust(64, "x")} for n in range(1000)]
            live.post("ACME", "/requests/batch", {"requests": requests})
        first = live.send("ACME", {"type": "kill_switch"}, key="stop")
        again = live.send("ACME", {"type": "kill_switch"}, key="stop")
    assert [types(each["events"]).count("cancelled") for each in (first, again)] == [13_000] * 2


def test_requests_over_a_websocket_are_pipelined_and_answered_by_ref(live):
    request = order(new_series())
    with live.socket("ACME", "requests") as socket:
        assert receive(socket) == {"role": "firm", "firm": "ACME"}
        socket.send("not JSON")
        for ref, each in enumerate([request, request, {"type": "cancel", "id": request["id"]}]):
            socket.send(json.dumps({"ref": ref, "request": each}))
        socket.send(json.dumps({"ref": "x", "request": request | {"firm": "RIVAL"}}))
        answers = {answer["ref"]: answer for answer in [receive(socket) for _ in range(5)]}
    assert (answers[None]["error"], answers["x"]["error"]) == ("bad_request", "forbidden")
    assert answers[1] == answers[0] | {"ref": 1, "repeated": True}
    assert types(private(answers[2]["events"])) == ["cancelled"]


def test_reports_resume_from_a_sequence_number_by_page_and_by_socket(live):
    start = live.now("ACME")
    sent = [order(new_series(root)) for root in ("SPXW", "VIX", "SPXW", "VIX", "VIX")]
    for request in sent:
        live.send("ACME", request)
    paged, cursors, page = [], [start], {"more": True}
    while page["more"]:
        page = live.get("ACME", "/reports", after=cursors[-1], limit=2)
        paged += page["reports"]
        cursors.append(",".join(map(str, page["after"])))
    assert sorted(r["id"] for r in paged) == sorted(r["id"] for r in sent)

    with live.socket("ACME", f"reports?after={cursors[1]}") as socket:
        live.send("ACME", later := order(new_series()))
        pushed = []
        while len(pushed) < 4:
            pushed += receive(socket)["reports"]
    assert [r for r in pushed if r["id"] != later["id"]] == paged[2:]
