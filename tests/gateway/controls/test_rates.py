"""A firm that is over its rate can still take its interest away."""

import json
from contextlib import closing

import pytest

from curbside.gateway import rates
from curbside.gateway.refusals import TooFast
from curbside_schemas import inputs
from tests.gateway.fix import wire
from tests.gateway.http.exchange import new_series, order, receive, types
from tests.support.cli import SYMBOL

WITHDRAWALS = [
    {"type": "cancel", "id": "x"},
    {"type": "quote", "symbol": SYMBOL},
    {"type": "bulk_quote", "quotes": [{"symbol": SYMBOL}]},
    {"type": "mass_cancel"},
    {"type": "kill_switch"},
]
ONE_SIDE = {"symbol": SYMBOL, "bid": "1.00", "bid_qty": 1}
OTHERS = [
    {"type": "quote"} | ONE_SIDE,
    {"type": "bulk_quote", "quotes": [{"symbol": SYMBOL}, ONE_SIDE]},
    {"type": "replace", "id": "x", "qty": 2},
    {"type": "risk_reset"},
]


def orders(count):
    return [order(new_series()) for _ in range(count)]


def test_over_http(live):
    for request in WITHDRAWALS * 4:
        live.send("SLOW", request)
        live.call("SLOW", "DELETE", "/orders/x")


def test_in_a_batch_they_pass_what_is_held_back(live):
    requests = [first := order(new_series(), id="x"), *orders(9), *OTHERS, *WITHDRAWALS, first]
    answers = live.post("BATCH", "/requests/batch", {"requests": requests})["answers"]
    errors = [answer.get("error") for answer in answers]
    assert errors[9:] == ["too_fast"] * 5 + [None] * 5 + ["too_fast"]
    assert "cancelled" in types(answers[14]["events"])


def test_over_a_websocket(live):
    requests = orders(20) + WITHDRAWALS * 4
    with live.socket("SOCKET", "requests") as socket:
        receive(socket)
        for ref, request in enumerate(requests):
            socket.send(json.dumps({"ref": ref, "request": request}))
        refused = [each["ref"] for _ in requests if "error" in (each := receive(socket))]
    assert refused and max(refused) < 20


def test_over_fix(live):
    with closing(live.log_on("SLOWFIX")) as client:
        client.ask("D", wire.order("rests", "buy", 1, "1.00", "", SYMBOL), "150=0")
        for n in range(20):
            client.send("F", f"11=m{n}|7700=FS|7695=m{n}|55=VIX")
        client.send("F", "11=c|41=rests")
        client.send("F", "11=k|7700=FSL|7695=k")
        kinds = [client.expect("")[150] for _ in range(22)]
    assert sorted(kinds) == ["4", *["M"] * 21]


async def test_the_clients_retry_does_not_bring_back_a_cancelled_order(live):
    first, *_, last = entered = orders(3)
    cancels = [{"type": "cancel", "id": each["id"]} for each in (first, last)]
    async with live.client("CLIENT") as client:
        answers = await client.send_batch(entered + cancels)
    assert [answer.rejection for answer in answers] == [None] * 5
    assert [each["id"] for each in live.get("CLIENT", "/orders")["orders"]] == [entered[1]["id"]]


def test_each_kind_has_a_bound_of_its_own(monkeypatch):
    monkeypatch.setattr(rates.time, "monotonic", lambda: 5.0)
    reserves = rates.Reserves()
    for record, most in [
        (inputs.Cancel(0, "A", "x"), 1000),
        (inputs.MassCancel(0, "A"), 100),
        (inputs.KillSwitch(0, "A"), 100),
    ]:
        for _ in range(most):
            reserves.spend("firm A", 2, record)
        with pytest.raises(TooFast, match=f"{most:,} more a second"):
            reserves.spend("firm A", 2, record)
