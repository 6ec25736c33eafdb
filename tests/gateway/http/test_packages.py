"""Complex orders, FLEX, claims and corrections through the API."""

import asyncio
import json
from decimal import Decimal

from curbside_schemas import feed
from tests.gateway.fix.wire import Client as FixClient
from tests.gateway.http.exchange import Live, new_series, order, types
from tests.gateway.http.test_desk import act
from tests.gateway.http.test_documents import validator
from tests.support.cli import curbside
from tests.support.live import wait_for

FLEX = {"root": "SPX", "expiry": "2024-03-13", "right": "call", "strike": "4512.34"}
FLEX |= {"auction_seconds": 300}


def of(kind, events):
    [found] = [event for event in events if event["type"] == kind]
    return found


def make_a_trade(live):
    symbol, market = new_series(), {"bid": "1.00", "bid_qty": 1, "ask": "1.20", "ask_qty": 1}
    live.send("signals", {"type": "away_quote", "symbol": symbol} | market)
    live.send("RIVAL", order(symbol, "sell", 5, "1.10", id=f"secret-{symbol}"))
    return of("trade", live.send("ACME", order(symbol, "buy", 5, "1.10"))["events"])


def test_an_order_of_any_kind_sent_again_makes_no_second_one(live):
    legs = [{"symbol": new_series(), "side": side} for side in ("buy", "sell")]
    terms = {"side": "buy", "qty": 1, "price": "1.00"}
    flex = {"type": "flex_order", "id": "flex"} | FLEX | terms
    auction = of("auction_started", live.post("ACME", "/orders", flex)["events"])
    assert "order_id" not in auction
    response = {"type": "auction_response", "id": "response", "auction_id": auction["auction_id"]}
    for request in (
        {"type": "complex_order", "id": "spread", "legs": legs} | terms,
        response | {"qty": 1, "price": "1.00"},
        flex,
    ):
        first = live.post("ACME", "/orders", request)
        assert "accepted" in types(first["events"])
        cancelled = live.call("ACME", "DELETE", f"/orders/{request['id']}")
        assert "cancelled" in types(cancelled["events"])
        assert live.post("ACME", "/orders", request) == first | {"repeated": True}


def test_a_claim_is_the_filers_and_a_correction_names_no_one_else(live):
    denied, adjusted = (make_a_trade(live)["trade_id"] for _ in range(2))
    start = live.now("desk")
    assert types(live.post("THIRD", "/claims", {"trade_id": denied})["events"]) == ["rejected"]
    live.post("RIVAL", "/claims", {"trade_id": denied, "firm": "ACME"}, status=403)
    live.post("ACME", "/claims", {"trade_id": denied})
    assert f"Trade {denied} stands." in act(live, "error-ruling", denied, "--official", "Ann")
    ruling = ["--official", "Ann", "--action", "adjust", "--price", "1.05"]
    assert "is adjusted to 1.05" in act(live, "error-ruling", adjusted, *ruling)

    seen = {
        who: live.get(who, "/reports", after=start) for who in ("ACME", "RIVAL", "THIRD", "desk")
    }
    assert types(seen["ACME"]["reports"]) == ["claim_filed", "claim_denied", "trade_corrected"]
    assert types(seen["RIVAL"]["reports"]) == ["trade_corrected"]
    assert types(seen["THIRD"]["reports"]) == ["rejected"]
    for who, hidden in (("ACME", ["RIVAL", "secret", "sell_", "Ann"]), ("RIVAL", ["ACME", "buy_"])):
        assert of("trade_corrected", seen[who]["reports"])["new_price"] == "1.05"
        assert all(word in json.dumps(seen["desk"]) for word in hidden)
        assert not any(word in json.dumps(seen[who]) for word in hidden)
    document = live.get("ACME", "/openapi.json")
    for page in seen.values():
        validator(document, {"$ref": "#/components/schemas/Reports"}).validate(page)


async def first(kind, subscription):
    async for item in subscription:
        if isinstance(item, kind) if isinstance(kind, type) else item.type == kind:
            return item
    raise AssertionError("a subscription has no end")


async def test_a_complex_order_an_auction_and_a_claim_outlast_a_kill(tmp_path):
    legs = [(new_series(), "buy", 1), (new_series(), "sell", 1)]
    with Live(tmp_path, "--fix-port", 0, "--ops-port", 0) as live:
        async with live.client("ACME") as acme, live.client("RIVAL") as rival, asyncio.timeout(120):
            assert live.ops("/readyz").json()["fix"] is True
            session = FixClient(live.port("fix"), "RIVAL", live.token("RIVAL"))
            session.log_on()
            trade = make_a_trade(live)
            session.expect("150=0")
            fill = session.expect("150=2")
            assert (await acme.claim(trade["trade_id"])).events[0].type == "claim_filed"
            await acme.complex_order("spread", legs, "buy", 3, "1.00", coa=False)
            auction = (await acme.flex_order("flex", "buy", 10, "50.01", **FLEX)).events[-1]
            await rival.respond("early", auction.auction_id, 4, "49.99", capacity="F")

            live.crash_and_restart()

            def running():
                messages = live.get("THIRD", "/feed/snapshot")["messages"]
                return [m for m in messages if m["type"] in ("complex_quote", "auction")]

            wait_for(lambda: len(running()) == 2, "the publisher")
            assert of("complex_quote", running())["bid_qty"] == 3
            assert of("auction", running())["ends_at"] == auction.ends_at
            async with acme.reports("now") as ours, rival.reports("now") as theirs:
                await rival.complex_order("hit", legs, "sell", 3, "1.00")
                assert (await first("complex_fill", ours)).id == "spread"
                await rival.respond("late", auction.auction_id, 6, "50.00", capacity="F")
                live.post("desk", "/desk/clock", {"by": 300})
                sold = [await first("trade", theirs) for _ in range(4)][2:]
                assert [(x.sell_id, x.kind) for x in sold] == [("early", "flex"), ("late", "flex")]
                wait_for(lambda: not running(), "the strategy and the auction to leave the feed")

                async with acme.feed("now") as public:
                    ruling = [trade["trade_id"], "--official", "Ann", "--action", "bust"]
                    assert "is busted" in await asyncio.to_thread(
                        act, live, "error-ruling", *ruling
                    )
                    heard = [await first("trade_corrected", each) for each in (ours, theirs)]
                    heard.append(await first(feed.Correction, public))
            # It would be "desk", had the claim been lost.
            expected = (trade["trade_id"], Decimal("1.10"), None, "obvious_error")
            assert [(x.trade_id, x.price, x.new_price, x.reason) for x in heard] == [expected] * 3

        session.port = live.port("fix")
        session.log_on()
        session.send("2", "7=4|16=0")
        bust = next(message for message in iter(session.read, None) if message[35] == "UCC")
        session.close()
        assert (bust[20], bust[19]) == ("1", fill[17])
        tail = ["tail", "--log", tmp_path / "curbside.log", "--from-start", "--no-follow"]
        rows = curbside(*tail, "--root", "SPXW").stdout
        assert "complex_quote" in rows and "5 at 1.10  busted" in rows and "4SPX" not in rows
