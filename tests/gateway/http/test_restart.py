"""One exchange with history, killed while a client trades."""

import asyncio
from decimal import Decimal

import pytest

from curbside.client import Forbidden, Unavailable
from curbside.log.urls import open_log
from curbside_schemas.times import NEVER
from tests.gateway.http.exchange import Live, new_series, order, types
from tests.support import cli
from tests.support.live import wait_for
from tests.support.postgres import PASSWORD


async def test_retries_and_subscriptions_outlast_a_kill(tmp_path):
    symbol, count = new_series(), 60
    with Live(tmp_path) as live:
        live.send("RIVAL", order(symbol, "sell", 1000))
        keyless, keyed, jump = order(symbol), order(symbol), {"type": "clock", "by": 60}
        live.send("THIRD", {"type": "kill_switch"})
        assert types(live.send("THIRD", keyless)["events"]) == ["rejected"]
        live.send("THIRD", {"type": "risk_reset"})
        sent = [("THIRD", keyless, None), ("THIRD", keyed, "k"), ("desk", jump, "j")]
        before = [live.send(who, request, key=key) for who, request, key in sent]

        async with live.client("ACME") as client, client.reports() as reports, asyncio.timeout(90):

            async def trade(first):
                for n in range(first, count, 6):
                    assert (await client.order(f"a{n}", symbol, "buy", 1, "1.00")).rejection is None

            trading = asyncio.gather(*map(trade, range(6)))
            seen = [await anext(reports) for _ in range(10)]
            live.kill()
            async with live.client("ACME", patience=0) as impatient:
                with pytest.raises(Unavailable, match="no answer"):
                    await impatient.cancel("a0")
            live.start()
            seen += [await anext(reports) for _ in range(2 * count - 10)]
            await trading

        assert sorted(r.buy_id for r in seen if r.type == "trade") == sorted(
            f"a{n}" for n in range(count)
        )
        after = [live.send(who, request, key=key) for who, request, key in sent]
        assert after == [answer | {"repeated": True} for answer in before]
        assert live.get("ACME", f"/books/{symbol}")["asks"][0]["qty"] == 1000 - count - 2

        def snapshot_when_published():
            snapshot = live.get("ACME", "/feed/snapshot")
            return f"'ask_qty': {998 - count}" in str(snapshot) and snapshot

        snapshot = wait_for(snapshot_when_published, "the publisher")
        assert live.terminate() == 0
        async with await open_log(str(tmp_path / "curbside.log")) as log:
            assert [saved async for saved in log.snapshots("feed-state-0", NEVER)]
        live.start()
        live.port("http")
        assert live.get("ACME", "/feed/snapshot") == snapshot


async def test_history_shows_a_firm_its_own_and_everyone_the_tape(postgres, tmp_path):
    symbol = new_series()
    with Live(tmp_path, "--database", postgres.dsn()) as live:
        live.send("RIVAL", order(symbol, "sell", 9, id="secret-id"))
        for n in range(3):
            live.send("ACME", order(symbol, id=f"a{n}"))

        def recorded():
            response = live.http.get("/history/trades", headers=live.headers("THIRD"))
            assert response.status_code in (200, 503), response.text
            return len(response.json().get("items", ())) == 3

        wait_for(recorded, "history")
        async with live.client("ACME") as client:
            fills = [row async for row in client.history("fills", limit=2)]
            assert [(f["id"], f["price"]) for f in fills] == [
                (f"a{n}", Decimal(1)) for n in range(3)
            ]
            with pytest.raises(Forbidden):
                await anext(client.history("fills", firm="RIVAL"))
        for table in ("orders", "fills", "trades", "sessions", "summaries"):
            page = live.get("ACME", f"/history/{table}")
            assert page["items"]
            assert "RIVAL" not in str(page) and "secret-id" not in str(page)
        assert live.get("ACME", "/history/orders", id="secret-id")["items"] == []
        [theirs] = live.get("desk", "/history/orders", firm="RIVAL", state="live")["items"]
        assert (theirs["id"], theirs["filled"]) == ("secret-id", 3)
        assert live.get("ACME", "/history/halts") == {"items": [], "next": None}
        assert (
            "parameter after" in live.get("ACME", "/history/fills", after="x", status=400)["text"]
        )
        assert PASSWORD not in live.text()


def test_a_replayed_log_cannot_go_live_in_its_past(tmp_path):
    day = cli.write_records(tmp_path / "day.jsonl", [cli.order("10:00", "a", "buy")])
    cli.curbside("replay", day, "--log", tmp_path / "log")
    options = ("--log", tmp_path / "log", "--port", 0, "--start-at", "2023-09-12T09:00")
    assert "already reached 2023-09-12T10:00" in cli.curbside("up", *options, status=2).stderr
