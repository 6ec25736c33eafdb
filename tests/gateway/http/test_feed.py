import asyncio
import os
import subprocess
import sys
from contextlib import contextmanager
from decimal import Decimal

from curbside_schemas import feed
from infra.generate import ROOT
from tests.gateway.http.exchange import OFFICIALS, Live, new_series, order
from tests.support.cli import COMMAND, curbside, json_lines
from tests.support.live import wait_for


@contextmanager
def running(output, *command, **env):
    with output.open("w") as file:
        process = subprocess.Popen(command, stdout=file, env=os.environ | env)
    try:
        yield
    finally:
        process.kill()
        process.wait()


def published(live, symbol):
    def quoted():
        messages = live.get("RIVAL", "/feed/snapshot")["messages"]
        return any(m["type"] == "quote" and m["symbol"] == symbol for m in messages)

    wait_for(quoted, "the publisher")


async def test_a_snapshot_is_the_feed_up_to_its_sequence_numbers(live):
    symbol = new_series("VIX")
    live.post("desk", "/desk/halt", {"root": "RUTW"} | OFFICIALS)
    live.send("ACME", order(symbol))
    published(live, symbol)
    async with live.client("RIVAL") as client:
        snapshot = await client.snapshot()
        async with client.feed([0, 0]) as whole, asyncio.timeout(30):
            latest, seqs = {}, [0, 0]
            while any(seq < end for seq, end in zip(seqs, snapshot.after, strict=True)):
                message = await anext(whole)
                seqs[message.unit] += 1
                assert message.seq == seqs[message.unit]
                if message.seq <= snapshot.after[message.unit]:
                    subject = getattr(message, "symbol", None) or getattr(message, "root", None)
                    latest[type(message), subject] = message
    live.post("desk", "/desk/resume", {"root": "RUTW"} | OFFICIALS)
    for kind in (feed.Quote, feed.Status):
        expected = sorted(str(m) for m in latest.values() if isinstance(m, kind))
        assert sorted(str(m) for m in snapshot.messages if isinstance(m, kind)) == expected != []
    assert [m.root for m in snapshot.messages if isinstance(m, feed.Halt)] == ["RUTW"]


async def test_the_feed_goes_on_from_its_snapshot_even_after_a_cancelled_wait(live):
    symbol = new_series()
    live.send("ACME", order(symbol, qty=1))
    published(live, symbol)
    async with live.client("ACME") as client, client.feed() as messages, asyncio.timeout(30):
        sizes = []
        while messages.after is None:
            message = await anext(messages)
            if isinstance(message, feed.Quote) and message.symbol == symbol:
                sizes.append(message.bid_qty)
        waiting = asyncio.ensure_future(anext(messages))
        await asyncio.sleep(0)
        waiting.cancel()
        await client.order("after-the-snapshot", symbol, "buy", 2, Decimal("1.00"))
        async for message in messages:
            if isinstance(message, feed.Quote) and message.symbol == symbol:
                break
    assert (sizes, message.bid_qty, message.bid) == ([1], 3, Decimal("1.00"))


def test_tail_shows_the_past_and_follows(live, tmp_path):
    symbol, log = new_series(), live.folder / "curbside.log"
    live.send("ACME", order(symbol, qty=7))
    published(live, symbol)
    options = ["tail", "--log", str(log), "--from-start"]
    messages = json_lines(curbside(*options, "--no-follow", "--format", "json").stdout)
    assert [m["ts"] for m in messages] == sorted(m["ts"] for m in messages)
    for unit in (0, 1):
        seqs = [m["seq"] for m in messages if m["unit"] == unit]
        assert seqs == list(range(1, len(seqs) + 1)) != []
    output = tmp_path / "tail"
    with running(output, COMMAND, *options, "--symbol", symbol.replace(" ", "")):
        wait_for(lambda: "7 x 1.00" in output.read_text(), "the quote")
        live.send("RIVAL", order(symbol, "sell", 2))
        wait_for(lambda: "5 x 1.00" in output.read_text(), "the quote after the trade")
    rows = output.read_text().splitlines()
    assert any("2 at 1.00" in row for row in rows)
    assert all(symbol in row or row.split()[3:5] == ["status", "SPXW"] for row in rows)
    assert "not OSI" in curbside(*options, "--symbol", "SPX", status=2).stderr


def check_best_quotes(live, output, *options):
    symbol = new_series("VIX")
    live.send("ACME", order(symbol, qty=7))
    published(live, symbol)
    command = [sys.executable, ROOT / "examples/best_quotes.py", "--gateway", live.url, *options]
    with running(output, *command, CURBSIDE_TOKEN=live.token("RIVAL")):
        wait_for(lambda: f"{symbol}  7 x 1.00 | 0 x -" in output.read_text(), "the snapshot")
        live.send("RIVAL", order(symbol, "sell", 2, "1.20"))
        wait_for(lambda: f"{symbol}  7 x 1.00 | 2 x 1.20" in output.read_text(), "the change")
    assert output.read_text().count(symbol) == 2


def test_the_best_quotes_example_follows_the_gateway(live, tmp_path):
    check_best_quotes(live, tmp_path / "quotes")


def test_the_best_quotes_example_joins_the_kafka_topic_late(kafka, tmp_path):
    url = kafka.url()
    with Live(tmp_path, "--log", url) as live:
        topic = f"{url.rpartition('/')[2]}.marketdata"
        check_best_quotes(live, tmp_path / "quotes", "--kafka", kafka.address, "--topic", topic)
