"""The OpenAPI and AsyncAPI documents, against what the gateway really takes and sends."""

import json

import jsonschema

from infra.generate import ROOT
from tests.gateway.http.exchange import OFFICIALS, new_series, order


def validator(document, schema):
    return jsonschema.Draft202012Validator(schema | {"components": document["components"]})


def test_openapi_describes_real_requests_and_answers(live):
    document = live.get("ACME", "/openapi.json")
    assert document == json.loads((ROOT / "schemas/json/openapi.json").read_text())
    symbol, start = new_series(), live.now("ACME")
    resting = order(symbol, "sell", 5, id="documented")
    del resting["type"]
    batch = [order(symbol), {"key": "d", "request": order(symbol, firm="ACME")}]
    calls = [
        ("ACME", "post", "/orders", resting),
        ("RIVAL", "post", "/requests", order(symbol)),
        ("RIVAL", "post", "/requests/batch", {"requests": batch}),
        ("ACME", "patch", "/orders/{id}", {"price": "1.10"}),
        ("ACME", "post", "/quotes", {"symbol": symbol, "bid": 0.5, "bid_qty": 1}),
        ("desk", "post", "/desk/force_open", {"root": "SPX"} | OFFICIALS),
        ("desk", "post", "/desk/clock", {"speed": 1}),
        *(("ACME", "get", path, None) for path in ("/orders", "/reports", "/status", "/calendar")),
        *(
            ("ACME", "get", p, None)
            for p in ("/books/{symbol}", "/chains/{root}", "/feed/snapshot")
        ),
        ("ACME", "delete", "/orders/{id}", None),
    ]
    for who, method, path, body in calls:
        operation = document["paths"][f"/v1{path}"][method]
        if body is not None:
            takes = operation["requestBody"]["content"]["application/json"]["schema"]
            validator(document, takes).validate(body)
            assert not validator(document, takes).is_valid(body | {"ts": 1})
        url = path.format(id="documented", symbol=symbol, root="SPXW")
        answer = live.call(who, method, url, body, **{"after": start} if "reports" in path else {})
        gives = operation["responses"]["200"]["content"]["application/json"]["schema"]
        validator(document, gives).validate(answer)
        assert not validator(document, gives).is_valid({})


def test_asyncapi_describes_real_feed_messages(live):
    document = json.loads((ROOT / "schemas/json/asyncapi.json").read_text())
    described = document["channels"]["marketdata"]["messages"]
    live.send("ACME", order(new_series()))
    messages = {m["type"]: m for m in live.get("ACME", "/feed/snapshot")["messages"]}
    assert "status" in messages
    for kind, message in messages.items():
        check = validator(document, described[kind]["payload"])
        check.validate(message)
        assert not check.is_valid(message | {"seq": None})
