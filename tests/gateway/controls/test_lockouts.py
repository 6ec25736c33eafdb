"""Who can lift a lockout, by each way into the exchange."""

import json
from contextlib import closing

from curbside.testing import Exchange
from tests.gateway.fix import wire
from tests.gateway.http.exchange import new_series, order, receive, types
from tests.support.cli import SYMBOL, curbside

RESETS = [{"type": "risk_reset"}, {"type": "risk_reset", "underlying": "SPX"}]


def may_trade(live, firm, root="SPXW"):
    return "accepted" in types(live.send(firm, order(new_series(root)))["events"])


def test_no_request_of_a_firm_lifts_the_desks_lockout(live):
    live.post("desk", "/desk/kill_switch", {"firm": "LOCKED", "by_desk": False})
    live.send("LOCKED", {"type": "kill_switch"})  # it does not make the lockout the firm's own
    for reset in RESETS:
        reasons = {event["reason"] for event in live.send("LOCKED", reset)["events"]}
        assert reasons == {"locked_out_by_desk"}
        live.send("LOCKED", reset | {"by_desk": True}, status=403)
    forged = [reset | {"by_desk": flag} for reset in RESETS for flag in (True, "true", 1)]
    answers = live.post("LOCKED", "/requests/batch", {"requests": forged})["answers"]
    assert {answer["error"] for answer in answers} == {"forbidden"}
    with live.socket("LOCKED", "requests") as socket:
        receive(socket)
        socket.send(json.dumps({"request": forged[0]}))
        assert receive(socket)["error"] == "forbidden"
        socket.send(json.dumps({"request": RESETS[0]}))
        assert set(types(receive(socket)["events"])) == {"rejected"}
    assert not may_trade(live, "LOCKED") and not may_trade(live, "LOCKED", "VIX")
    live.post("desk", "/desk/risk_reset", {"firm": "LOCKED"})
    assert may_trade(live, "LOCKED") and may_trade(live, "LOCKED", "VIX")


def test_a_reset_on_a_fix_order_does_not_lift_it(live):
    live.send("desk", {"type": "kill_switch", "firm": "ONFIX"})
    with closing(live.log_on("ONFIX")) as client:
        for letter in "SF":
            client.send("D", wire.order(letter, "buy", 1, "1.00", f"7692={letter}", SYMBOL))
            texts = {reply[35]: reply[58] for reply in (client.expect(""), client.expect(""))}
            assert "trade desk set the lockout" in texts["j"]
            assert "trade desk has locked" in texts["8"]


def test_a_firm_lifts_its_own_and_the_desks_outlasts_a_restart(live):
    live.post("desk", "/desk/kill_switch", {"firm": "MIXED", "underlying": "SPX"})
    live.send("MIXED", {"type": "kill_switch"})
    assert live.terminate() == 0  # so the matcher comes back from a snapshot
    live.start()
    live.port("http")
    live.send("MIXED", {"type": "risk_reset"})
    roots = ("SPXW", "XSP", "VIX")
    assert [may_trade(live, "MIXED", root) for root in roots] == [False, True, True]
    live.send("MIXED", {"type": "kill_switch"})
    live.post("desk", "/desk/risk_reset", {"firm": "MIXED"})
    assert all(may_trade(live, "MIXED", root) for root in roots)
    curbside("verify", "--log", live.log)


def test_in_a_test_the_desk_is_named_and_has_no_latency():
    exchange = Exchange("2023-09-12T10:00", latency="1s")
    assert exchange.send("kill_switch", firm="A", by_desk=True)[0].active
    assert not exchange.send("risk_reset", firm="A")
    assert [event.reason for event in exchange.advance("2s")] == ["locked_out_by_desk"]
