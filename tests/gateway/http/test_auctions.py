"""An AIM and a risk trip, with the client against a live exchange."""

import asyncio

from curbside_schemas import feed
from tests.gateway.http.exchange import Live

SYMBOL = "SPY   231215C00450000"
CONFIG = """
units = 2
[firms.ACME]
member = "ONE"
[firms.HOUSE]
member = "ONE"
[firms.RIVAL]
risk = [{counter = "volume", limit = 2, underlying = "SPY"}]
"""


async def until(subscription, is_last):
    seen = []
    async with asyncio.timeout(60):
        async for message in subscription:
            seen.append(message)
            if is_last(message):
                break
    return seen


async def test_an_aim_trips_a_responders_limit_and_each_firm_sees_only_its_own(tmp_path):
    """The clock crawls, so that the auction ends only when the desk moves it on."""
    with Live(tmp_path, "--speed", "0.001", config=CONFIG) as live:
        market = {"bid": "1.00", "bid_qty": 1, "ask": "1.20", "ask_qty": 1}
        live.send("signals", {"type": "away_quote", "symbol": SYMBOL} | market)
        async with (
            live.client("ACME") as acme,
            live.client("HOUSE") as house,
            live.client("RIVAL") as rival,
        ):
            await rival.order("resting", SYMBOL, "buy", 1, "0.90")
            answer = await acme.paired_order("a", SYMBOL, "buy", 5, "1.13", [("HOUSE", "c", 5)])
            assert [event.type for event in answer.events] == ["accepted", "auction_started"]
            async with rival.feed([0, 0]) as public:
                auction = (await until(public, lambda m: isinstance(m, feed.Auction)))[-1]
            assert (auction.kind, auction.qty, auction.price) == ("aim", 5, None)
            assert not (await rival.respond("r", auction.auction_id, 2, "1.05")).rejection
            live.send("desk", {"type": "clock", "by": 5})

            told = {}
            for firm, client, is_last in (
                ("ACME", acme, lambda report: report.buy_leaves == 0),
                ("HOUSE", house, lambda report: report.type == "cancelled"),
                ("RIVAL", rival, lambda report: report.type == "cancelled"),
            ):
                async with client.reports() as reports:
                    told[firm] = await until(reports, is_last)
            for firm, reports in told.items():
                assert not any(other in str(reports) for other in told if other != firm)
            assert [(x.qty, str(x.price)) for x in told["ACME"][1:]] == [(2, "1.05"), (3, "1.13")]
            trade, trip, lockout, cancel = told["RIVAL"][2:]
            assert (trip.type, trip.counter, trip.trade_id) == (
                "risk_tripped",
                "volume",
                trade.trade_id,
            )
            assert (lockout.active, cancel.id, cancel.reason) == (True, "resting", "risk_limit")

            assert (
                await rival.order("o", SYMBOL, "buy", 1, "0.90")
            ).rejection.reason == "locked_out"
            await rival.risk_reset("SPY")
            assert not (await rival.order("o", SYMBOL, "buy", 1, "0.90")).rejection
        assert "Traceback" not in live.text()
