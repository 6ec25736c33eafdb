"""The sample day's OPRA capture and DBN file, given to --market, are the feed again."""

from itertools import groupby

import pytest

from curbside_schemas.inputs import MarketQuote, MarketTrade
from curbside_schemas.prices import parse_price
from curbside_schemas.times import parse_time
from tests.support.cli import json_lines
from tests.tools.market.opra_support import load


def market_of(records):
    """The trades, and each series' quote as it stood after each instant that changed it."""
    trades = [(r.ts, r.symbol, r.price, r.qty) for r in records if isinstance(r, MarketTrade)]
    quotes = {}
    for r in records:
        if isinstance(r, MarketQuote):
            quotes.setdefault(r.symbol, {0: (None, 0, None, 0)})
            quotes[r.symbol][r.ts] = r.bid, r.bid_qty, r.ask, r.ask_qty
    changes = [
        (symbol, next(run))
        for symbol, by_time in quotes.items()
        for _, run in groupby(by_time.items(), key=lambda each: each[1])
    ]
    return sorted(trades), {each for each in changes if each[1][0]}


def as_published(feed):
    records = []
    for each in feed:
        ts = parse_time(each["ts"])
        if each["type"] == "trade":
            records.append(MarketTrade(ts, each["symbol"], parse_price(each["price"]), each["qty"]))
        elif each["type"] == "quote":
            bid, ask = (each[side] and parse_price(each[side]) for side in ("bid", "ask"))
            records.append(
                MarketQuote(ts, each["symbol"], bid, each["bid_qty"], ask, each["ask_qty"])
            )
    return records


@pytest.mark.parametrize("name", ["opra.pcap", "feed.dbn.zst"])
def test_a_feed_reads_back_as_the_same_quotes_and_trades(sample, name):
    trades, quotes = market_of(as_published(json_lines((sample / "feed.jsonl").read_text())))
    assert trades and quotes
    found, accounts = load(sample / name)
    assert market_of(found) == (trades, quotes)
    assert not accounts[name].notes
