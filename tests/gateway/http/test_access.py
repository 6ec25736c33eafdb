import json
from typing import get_args

import pytest
from websockets.exceptions import ConnectionClosed

from curbside.cli.live.history_pages import PAGES
from curbside.gateway.access import Principal
from curbside.gateway.http.app import routes
from curbside.gateway.http.messages import Report
from curbside.gateway.http.reading import DESK_ACTIONS
from curbside.gateway.http.visibility import FOR_THE_DESK, PRIVATE, PUBLIC, visible
from curbside_schemas.events import AnyEvent, Event, HaltDeclared, HaltLifted, Notice
from tests.gateway.http.exchange import OFFICIALS, new_series, order, private, receive, types


def test_every_route_needs_a_token_and_takes_none_from_the_url(live):
    token = live.token("desk")
    for route in routes(PAGES):
        url = live.url + route.path.format(id="x", symbol="x", root="SPX")
        for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": token}):
            response = live.http.request(
                route.method, url, headers=headers, params={"token": token}
            )
            assert (response.status_code, response.json()["error"]) == (401, "not_authenticated")
            assert token not in response.text


@pytest.mark.parametrize("path", ["requests", "reports", "feed"])
def test_a_socket_signs_in_with_its_first_message(live, path):
    with live.socket(None, path) as socket:
        socket.send(json.dumps({"token": live.token("ACME")}))
        assert "error" not in receive(socket)
    for first in ('{"token": "wrong"}', '{"token": 1}', "[]"):
        with live.socket(None, f"{path}?token={live.token('ACME')}") as socket:
            socket.send(first)
            assert receive(socket)["error"] == "not_authenticated"
            with pytest.raises(ConnectionClosed) as closed:
                socket.recv(30)
            assert closed.value.rcvd.code == 4401


def test_a_withdrawn_token_closes_its_sockets(live):
    with live.socket("SLOW", "reports?after=now") as socket:
        receive(socket)
        text = live.credentials.read_text()
        live.credentials.write_text(text.replace(live.token("SLOW"), "a-new-token-for-slow"))
        assert receive(socket)["error"] == "not_authenticated"
    assert live.get("SLOW", "/status")["firm"] == "SLOW"


def test_a_firm_cannot_touch_or_list_another_firms_orders(live):
    symbol = new_series()
    live.send("ACME", mine := order(symbol))
    id = mine["id"]
    for answer in (
        live.call("RIVAL", "DELETE", f"/orders/{id}"),
        live.call("RIVAL", "PATCH", f"/orders/{id}", {"qty": 5}),
    ):
        assert [event["reason"] for event in answer["events"]] == ["unknown_order"]
    leg = {"symbol": symbol, "side": "buy", "price": "1.00"}
    cross = {"type": "cross", "id": "x", "kind": "qcc", "qty": 1000, "legs": [leg]}
    theirs = [
        order(symbol, firm="ACME"),
        {"type": "cancel", "firm": "ACME", "id": id},
        {"type": "mass_cancel", "firm": "ACME"},
        {"type": "kill_switch", "firm": "ACME"},
        cross | {"contras": [{"firm": "ACME", "id": "y", "qty": 1000}]},
    ]
    for request in theirs:
        live.send("RIVAL", request, status=403)
    answers = live.post("RIVAL", "/requests/batch", {"requests": theirs})["answers"]
    assert [answer["error"] for answer in answers] == ["forbidden"] * 5
    for who in ("RIVAL", "signals"):
        for path in ("/orders", "/history/orders", "/history/fills"):
            live.get(who, path, firm="ACME", status=403)
    live.get("signals", "/reports", status=403)
    assert symbol not in json.dumps(live.get("RIVAL", "/orders"))
    [left] = [o for o in live.get("desk", "/orders", firm="ACME")["orders"] if o["id"] == id]
    assert left["leaves"] == 1


def test_each_role_keeps_to_its_own_requests(live):
    halt = {"type": "halt", "root": "SPX"} | OFFICIALS
    signal = {"type": "market_decline", "level": 3}
    for who in ("ACME", "signals"):
        for action in DESK_ACTIONS:
            live.post(who, f"/desk/{action}", {}, status=403)
        for request in (halt, {"type": "clock", "by": 60}, {"type": "rule_change", "settings": {}}):
            live.send(who, request, status=403)
    for who in ("ACME", "desk"):
        live.post(who, "/signals", signal, status=403)
    for who in ("signals", "desk"):
        live.send(who, order(new_series(), firm="ACME"), status=403)
    live.send("desk", {"type": "tick"}, status=400)
    assert live.get("ACME", "/status")["roots"][0]["state"] == "open"


def test_a_trade_shows_each_firm_its_own_side_and_no_more(live):
    symbol, start = new_series(), live.now("desk")
    with live.socket("ACME", "reports?after=now") as socket:
        receive(socket)
        live.send("RIVAL", order(symbol, "sell", 50, id="secret-id", max_floor=2))
        answer = live.send("ACME", order(symbol, "buy", 2))
        pushed = []
        while "trade" not in types(pushed):
            pushed += receive(socket)["reports"]
    everything = live.get("desk", "/reports", after=start)["reports"]
    assert "restated" in types(everything)  # the reserve order was refilled

    reports = live.get("ACME", "/reports", after=start)["reports"]
    assert reports == pushed == private(answer["events"])
    assert types(reports) == ["accepted", "trade"]
    assert (reports[1]["buy_firm"], reports[1]["buy_leaves"]) == ("ACME", 0)
    assert [name for name in reports[1] if name.startswith("sell_")] == []
    [theirs] = [r for r in live.get("RIVAL", "/reports", after=start)["reports"] if "trade_id" in r]
    assert (theirs["sell_id"], theirs["sell_leaves"]) == ("secret-id", 48)
    assert "ACME" not in json.dumps(theirs)
    assert live.get("THIRD", "/reports", after=start)["reports"] == []


def test_only_the_desk_learns_its_officials_names(live):
    start = live.now("desk")
    decision = {"root": "RUT"} | OFFICIALS
    live.post("desk", "/desk/force-open", decision)
    live.post("desk", "/desk/halt", decision)
    seen = {who: [live.get(who, "/status")] for who in ("desk", "ACME")}
    live.post("desk", "/desk/resume", decision)
    for who in seen:
        seen[who].append(live.get(who, "/reports", after=start))
    assert all("Cat Officer" in json.dumps(each) for each in seen["desk"])
    assert '"halted"' in json.dumps(seen["ACME"])
    assert "Offic" not in json.dumps(seen["ACME"])


def test_public_events_in_an_answer_lose_the_officials_names():
    head = (0, 1, 10**18, 1)
    for event in (
        HaltDeclared(*head, "SPX", "desk", None, "by Ann"),
        HaltLifted(*head, "SPX", "cme_limit_state", "by Ann"),
        Notice(*head, "force_open", "SPX", "Forced.", "by Ann"),
    ):
        assert "Ann" in str(visible(Principal("desk"), event))
        assert visible(Principal("firm", "ACME"), event).root == "SPX"
        assert "Ann" not in str(visible(Principal("firm", "ACME"), event))


def test_an_event_of_an_unknown_type_is_hidden():
    class Novel(Event, tag="novel"):
        firm: str

    for principal in (Principal("firm", "ACME"), Principal("desk"), Principal("signals")):
        assert visible(principal, Novel(0, 1, 10**18, 1, "ACME")) is None


def test_every_event_has_been_given_an_audience_and_fits_the_clients_report():
    assert set(get_args(AnyEvent)) == PUBLIC | PRIVATE
    fields = {name for kind in get_args(AnyEvent) for name in kind.__struct_fields__}
    assert fields | {"type"} == set(Report.__struct_fields__)
    shown = {n for kind in PUBLIC for n in kind.__struct_fields__ if n != FOR_THE_DESK.get(kind)}
    assert {name for name in shown if name.endswith(("firm", "_id"))} == {"auction_id", "trade_id"}
