"""`Exchange` with a recording: stepping, the chain, latency, the result and the kept log."""

import csv
import gc
import subprocess
import sys
import tracemalloc
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from curbside.errors import InputError
from curbside.testing import Exchange
from tests.support.cli import SYMBOL, curbside, write_records
from tests.support.shared import shared_path

PUT = "SPXW231215P04400000"
EXAMPLE = Path(__file__).parents[2] / "examples/recorded_day.py"


def quote(time, bid, ask, symbol=SYMBOL, size=10):
    sides = {"bid": bid, "bid_qty": size, "ask": ask, "ask_qty": size}
    return {"type": "market_quote", "ts": f"2023-09-12T{time}", "symbol": symbol} | sides


def sale(time, qty, price):
    fields = {"symbol": SYMBOL, "price": price, "qty": qty}
    return {"type": "market_trade", "ts": f"2023-09-12T{time}"} | fields


@pytest.fixture
def day(tmp_path):
    records = [
        {"type": "index_value", "ts": "2023-09-12T10:00", "underlying": "SPX", "value": "4460.25"},
        quote("10:00:00", "1.00", "1.20"),
        quote("10:00:00", "2.00", "2.20", PUT),
        quote("10:00:00.003", "1.30", "1.50"),
        sale("10:01:00", 4, "1.30"),
        quote("10:02:00", "1.60", "1.80"),
    ]
    return write_records(tmp_path / "day.jsonl", records)


def test_the_recording_plays_only_as_far_as_the_clock(day):
    exchange = Exchange("2023-09-12T09:59", None, [day])
    assert exchange.chain("SPXW") == []
    exchange.advance("1m")
    put, call = exchange.chain("SPXW", date(2023, 12, 15))
    assert (put.right, put.strike, put.ask) == ("put", 4400, Decimal("2.20"))
    assert (call.bid, call.bid_qty, call.open) == (1, 10, True)
    assert exchange.chain("SPXW", "2023-12-22") == []
    assert exchange.underlying_price("SPXW") == Decimal("4460.25")
    assert exchange.accounts[str(day)].used == 3


def test_each_step_is_one_whole_instant_and_the_last_is_empty(day):
    exchange = Exchange("2023-09-12T09:59", market=day)
    steps = [(exchange.now[11:23], [event.type for event in step]) for step in exchange.steps()]
    assert steps[0][0] == "10:00:00.000"
    assert steps[0][1].count("bbo") == 2
    assert steps[1:] == [
        ("10:00:00.003", ["bbo"]),
        ("10:01:00.000", ["market_trade"]),
        ("10:02:00.000", ["bbo"]),
    ]
    assert exchange.step() == []
    closing = [event for step in exchange.steps(until="2023-09-12T16:20") for event in step]
    assert any(event.type == "status" and event.session == "curb" for event in closing)
    assert exchange.time.isoformat() == "2023-09-12T16:20:00-04:00"


def test_a_late_start_finds_what_stood_then_and_none_of_the_trades_before(day):
    exchange = Exchange("2023-09-12T10:01:30", market=[day])
    assert exchange.book(SYMBOL).asks[0].price == Decimal("1.50")
    assert exchange.book(PUT).bids[0].price == Decimal("2.00")
    assert not [message for message in exchange.feed if type(message).__name__ == "Trade"]
    with pytest.raises(InputError, match="the recording is over by"):
        Exchange("2023-09-13T10:00", market=[day])


@pytest.mark.parametrize(("latency", "filled"), [("0ms", 1), ("2ms", 1), ("3ms", 0)])
def test_an_order_meets_the_market_as_it_is_when_it_arrives(day, latency, filled):
    exchange = Exchange(market=[day], latency=latency)
    answer = exchange.order("A", "a1", SYMBOL, "buy", 1, "1.20", tif="ioc")
    assert bool(answer) == (latency == "0ms")
    exchange.advance("1s")
    assert len(exchange.fills("A")) == filled
    accepted = exchange.reports("A")[0]
    assert accepted.ts.startswith(f"2023-09-12T10:00:00.00{latency[0]}000000")


def test_latency_can_change_and_holds_back_only_members(day):
    exchange = Exchange(market=[day])
    exchange.latency = timedelta(minutes=5)
    assert exchange.order("A", "a1", SYMBOL, "buy", 1, "1.80") == []
    assert exchange.send("index_value", underlying="SPX", value="4461")
    list(exchange.steps())  # the order is still on its way when the recording ends
    [fill] = exchange.fills()
    assert (f"{fill.ts:%T}", fill.price) == ("10:05:00", Decimal("1.80"))


async def test_the_kept_log_verifies_explains_and_gives_the_same_profit(day, tmp_path):
    """It is async to show that the log can be kept from inside an event loop."""
    log = tmp_path / "run.log"
    with Exchange(market=[day], log=log, settings={"units": 2}) as exchange:
        exchange.order("A", "a1", SYMBOL, "buy", 3, "1.20")
        exchange.advance("5m")
    assert exchange.profit("A") == 3 * 100 * Decimal("0.50")
    curbside("verify", "--log", log)
    assert (
        "from the recorded market" in curbside("explain", "--log", log, "order", "A", "a1").stdout
    )
    assert "No difference" in curbside("diff", "--log", log).stdout
    table = curbside("report", "positions", "--log", log, "--format", "csv").stdout
    [row] = csv.DictReader(table.splitlines())
    assert (row["qty"], Decimal(row["mark"]), Decimal(row["pnl"])) == ("3", Decimal("1.7"), 150)
    with pytest.raises(InputError, match="closed"):
        exchange.advance("1s")
    with pytest.raises(InputError, match="is not empty"):
        Exchange(market=[day], log=log)


def test_mistakes_are_named_and_leave_no_log(day, tmp_path):
    with pytest.raises(TypeError, match="did you mean 'market_root'"):
        Exchange(market=[day], market_roots=["SPXW"])
    with pytest.raises(InputError, match="market_size needs a market"):
        Exchange("2023-09-12T10:00", market_size=5)
    with pytest.raises(InputError, match="give a start"):
        Exchange()
    with pytest.raises(InputError, match="filters pick nothing"):
        Exchange(market=[day], market_expiry="2030-01-18", log=tmp_path / "run.log")
    assert not (tmp_path / "run.log").exists()


def test_a_long_recording_is_kept_whole_but_not_in_memory(tmp_path):
    def play(count):
        times = [f"10:00:{n // 1000:02}.{n % 1000:03}" for n in range(count)]
        records = [quote(time, "1.00", "1.20", size=1 + n % 7) for n, time in enumerate(times)]
        path = write_records(tmp_path / f"{count}.jsonl", records)
        exchange = Exchange("2023-09-12T09:59", market=[path])
        tracemalloc.start()
        events = exchange.advance("1h")
        gc.collect()
        held, _ = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        sizes = [1 + n % 7 for n in range(count)]
        assert [event.bid_qty for event in events if event.type == "bbo"] == sizes
        assert events[-3:] == list(exchange.events)[-3:]
        assert exchange.feed[-1].ask_qty == sizes[-1]
        return held

    short = play(2_500)
    assert play(10_500) < short + 100_000  # bytes, where 8,000 events would take megabytes


def run_example(*arguments):
    done = subprocess.run([sys.executable, EXAMPLE, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    *fills, profit = [line.split() for line in done.stdout.splitlines()]
    assert {fill[1] for fill in fills} == {"rth", "curb"}
    signs = {"buy": 1, "sell": -1}
    assert sum(signs[fill[2]] * int(fill[3]) for fill in fills) == 0
    cash = -100 * sum(signs[fill[2]] * int(fill[3]) * Decimal(fill[-1]) for fill in fills)
    assert profit == ["Profit:", f"{cash:,.2f}", "dollars"]


def test_the_example_trades_an_invented_day_through_curb():
    run_example()


def test_the_example_trades_the_real_day_through_curb():
    run_example(shared_path("data/lean"))
