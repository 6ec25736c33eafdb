"""`curbside up --market`, as real processes with real clients."""

import asyncio
from decimal import Decimal

import pytest

from tests.cli.live.support import CONFIG, DAY, Playing, fills, quote, sale
from tests.gateway.fix import wire
from tests.support.cli import SYMBOL, curbside, json_lines, of_type, write_records
from tests.support.live import wait_for

PUT = "SPXW231215P04400000"
STOCK = "NFLX231215C00400000"  # its root is not in the rulebook, and belongs to the second unit


def test_a_day_is_traded_over_http_and_fix_through_jumps_and_a_crash(tmp_path):
    records = [
        quote("10:00:00", "5.00", "5.40"),
        quote("10:00:00", "2.01", "2.07", STOCK),
        sale("10:01:00", "5.00", 3),
        sale("10:02:00", "4.00", 50),
        quote("10:03:00", "3.90", "4.00"),
        quote("10:04:00", "6.00", "6.40"),
        quote("10:04:00", "7.00", "7.40", PUT),
        quote("11:00:00", "4.50", "4.90", qty=4),
    ]
    with Playing(tmp_path, records) as live:
        assert f"It is {DAY} 10:00:00 Eastern. The recorded market is ready" in live.text()
        assert fills(live.order("a", "buy", 4, "5.40")) == [(4, "5.40")]
        assert fills(live.order("b", "sell", 1, "2.01", STOCK)) == [(1, "2.01")]
        member = live.fix("WIRE")
        member.ask("D", wire.order("w1", "buy", 8, "5.40", "59=3"), "150=0")
        member.expect("150=1|31=5.40|32=6|151=2|9730=R")
        member.expect("150=4|14=6")
        member.ask("D", wire.order("w2", "buy", 2, "5.20"), "150=0")
        live.order("c", "buy", 9, "5.10", tif="gtc")

        live.move("10:01:00")
        member.expect("11=w2|150=2|31=5.20|32=2|9730=A")
        member.close()
        assert live.fills()[2:] == [(1, "5.10")]

        live.crash_and_restart()  # the trade of 10:01 is not played again
        live.move("10:05:00")  # nor are the trade and the quote that this jumps over
        assert (live.top(), live.top(PUT)) == (["6.00", "6.40"], ["7.00", "7.40"])
        assert live.fills()[2:] == [(1, "5.10")]

        live.move("11:00:00")
        assert live.fills()[3:] == [(4, "5.10")]
        live.wait_to_say("The recording has ended")
        assert "2 passed over: the clock was moved past it" in live.text()
        volumes = {
            s["symbol"][:4]: s["volume"] for s in live.get("ACME", "/feed/snapshot")["sales"]
        }
        assert volumes["NFLX"] == 1
        assert live.terminate() == 0
    log = tmp_path / "curbside.log"
    curbside("verify", "--log", log)
    feed = curbside("tail", "--log", log, "--from-start", "--no-follow", "--symbol", SYMBOL).stdout
    assert feed.count(" 3 at 5.00 ") == 1 and " at 4.00 " not in feed


def test_a_lone_snapshot_stays_up_for_its_session_and_no_longer(tmp_path):
    series = [f"SPXW231215C0{strike}000" for strike in range(3000, 4200)]
    records = [quote("10:00:00", "5.00", "5.40", symbol) for symbol in series]
    with Playing(tmp_path, records, "--start-at", f"{DAY}T15:00") as live:
        assert f"stand until {DAY} 16:15:00" in live.text()

        async def buy():
            async with live.client("ACME") as client:
                answer = await client.order("a", series[-1], "buy", 7, "5.40")
                return [(e.qty, e.price) for e in answer.events if e.type == "trade"]

        assert asyncio.run(buy()) == [(7, Decimal("5.40"))]
        live.crash_and_restart()
        live.move("16:14:00")
        assert fills(live.order("b", "buy", 7, "5.40", series[-1], tif="ioc")) == [(3, "5.40")]
        live.move("16:16:00")
        assert live.top(series[0]) == [None, None]


def test_a_record_at_the_very_end_of_a_session_stays_out_of_the_next(tmp_path):
    last = "16:14:59.999999999"
    records = [quote("16:14:50", "5.00", "5.40"), quote(last, "1.00", "1.10")]
    with Playing(tmp_path, records) as live:
        live.order("a", "buy", 1, "5.10", sessions="rth_curb")
        live.move(last, speed=1)
        live.wait_to_say("The recording has ended")
        assert "1 passed over: its session ended before it could be played" in live.text()
        assert live.fills() == [] and live.top() == ["5.10", None]


def test_it_plays_on_the_clock_and_the_desk_and_signals_can_do_as_it_does(tmp_path):
    records = [quote("10:00:00", "5.00", "5.40"), quote("10:10:00", "4.50", "4.90")]
    with Playing(tmp_path, records) as live:
        live.order("a", "buy", 2, "5.10")
        live.send("desk", {"type": "clock", "speed": 600})
        wait_for(live.fills, "the second quote")
        live.send("desk", {"type": "clock", "speed": 1})
        (trade,) = of_type(live.get("desk", "/reports")["reports"], "trade")
        assert trade["ts"] >= f"{DAY}T10:10" and trade["sell_firm"] == "*market"

        desk = ["--gateway", live.url, "--credentials", live.credentials]
        assert curbside("desk", "list-roots", "nflx", *desk).stdout.count("Now listed: NFLX.") == 1
        settled = {"type": "settlement_value", "root": "SPXW", "expiry": DAY, "value": "4500"}
        for record in (quote("", "1.00", "1.10", PUT), sale("", "1.05", 2, PUT), settled):
            record.pop("ts", None)
            live.send("ACME", record, status=403)
            live.post("signals", "/signals", record)
        assert live.top(PUT) == ["1.00", "1.10"]
        (printed,) = wait_for(
            lambda: of_type(live.get("desk", "/reports")["reports"], "market_trade"), "the print"
        )
        assert (printed["qty"], printed["price"]) == (2, "1.05")


def test_a_replayed_log_goes_live_where_it_stopped(tmp_path):
    records = [quote("10:00:00", "5.00", "5.40"), sale("10:01:00", "5.20", 3)]
    records += [quote("10:09:00", "4.50", "4.90")]
    market = write_records(tmp_path / "market.jsonl", records)
    (config := tmp_path / "exchange.toml").write_text(CONFIG)
    log = ["--log", tmp_path / "curbside.log"]
    curbside("replay", "--market", market, "--config", config, "--until", f"{DAY}T10:01", *log)
    with Playing(tmp_path, records) as live:
        assert live.get("ACME", "/status")["time"].startswith(f"{DAY}T10:01:00")
        live.move("10:10:00")
        assert live.top() == ["4.50", "4.90"]
        assert live.terminate() == 0
    feed = json_lines(
        curbside("tail", *log, "--from-start", "--no-follow", "--format", "json").stdout
    )
    assert len(of_type(feed, "trade")) == 1


@pytest.mark.parametrize(
    ("last", "args", "cause"),
    [
        (quote("10:01:00", "5.00", "5.40"), ["--start-at", f"{DAY}T16:15"], "after the recording"),
        (quote("10:01:00", "five", "5.40"), [], "market.jsonl, line 2"),
    ],
)
def test_a_mistake_is_found_before_anything_is_written(tmp_path, last, args, cause):
    market = write_records(tmp_path / "market.jsonl", [quote("10:00:00", "5.00", "5.40"), last])
    options = ["--market", market, "--log", tmp_path / "new.log", "--port", 0, *args]
    assert cause in curbside("up", *options, status=2).stderr
    assert list(tmp_path.iterdir()) == [market]
