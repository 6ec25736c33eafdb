"""Queries are paged and bounded, and give no firm away."""

from datetime import date

import asyncpg
import msgspec
import pytest
from msgspec.structs import replace

from curbside.errors import InputError
from curbside.history.queries import HistoryQueries, HistoryUnavailable, Query
from curbside_schemas import events, feed
from tests.history.support import rebuilt

DAY = date(2024, 10, 15)


@pytest.fixture
async def history(sample_rows, sample_dsn):
    async with HistoryQueries(sample_dsn, timeout=30) as history:
        yield history


async def read_all(ask, query):
    items = []
    while True:
        page = await ask(query)
        assert len(page.items) == query.limit or page.next is None
        items += page.items
        if page.next is None:
            return items
        query = replace(query, after=page.next)


@pytest.mark.parametrize("table", ["trades", "halts", "sessions", "summaries"])
async def test_pages_hold_every_row_once_in_either_direction(history, sample_rows, table):
    ask, count = getattr(history, table), len(sample_rows[table])
    forwards = await read_all(ask, Query(limit=count // 7))
    assert len({repr(item) for item in forwards}) == len(forwards) == count
    assert await read_all(ask, Query(limit=count // 5, newest_first=True)) == forwards[::-1]


async def test_public_trades_read_as_they_do_on_the_feed(history, sample_day):
    trades = [each for each in sample_day.feed if isinstance(each, feed.Trade)]
    symbol = trades[0].symbol
    found = await read_all(history.trades, Query(symbol=symbol.replace(" ", ""), trade_date=DAY))
    published = [each for each in trades if (each.symbol, each.trade_date) == (symbol, DAY)]
    assert len(found) == len(published) > 0
    for ours, theirs in zip(found, published, strict=True):
        sale = msgspec.to_builtins(theirs) | {"status": "stands", "traded_price": str(theirs.price)}
        uncorrected = dict.fromkeys(["new_symbol", "correction", "corrected"])
        assert msgspec.to_builtins(ours).items() <= (sale | uncorrected).items()


async def test_a_firm_sees_its_own_side_and_no_other(history, sample_day):
    trades = [each for each in sample_day.events if isinstance(each, events.Trade)]
    fills = await read_all(lambda query: history.fills("RETL", query), Query(limit=300))
    assert sorted((each.trade_id, each.side, each.id) for each in fills) == sorted(
        (trade.trade_id, side, getattr(trade, f"{side}_id"))
        for trade in trades
        for side in ("buy", "sell")
        if getattr(trade, f"{side}_firm") == "RETL"
    )
    text = msgspec.json.encode(fills).decode()
    assert fills
    assert not any(f'"{firm}"' in text for firm in {trade.sell_firm for trade in trades})


async def test_filters_combine(history, sample_rows):
    wanted = {"firm": "RETL", "root": "SPXW", "trade_date": DAY, "state": "filled"}
    expected = [row["order_id"] for row in sample_rows["orders"] if wanted.items() <= row.items()]
    query = Query(root="SPXW", trade_date=DAY)
    found = await read_all(lambda each: history.orders("RETL", each, state="filled"), query)
    assert [each.order_id for each in found] == expected != []
    halts = await history.halts(Query(symbol="RUT241115C02200000"))
    assert [each.reason for each in halts.items] == ["level_1", "level_2", "level_3"]
    assert halts.items[0].declared == "2024-10-15T10:40:01.000000000-04:00"
    assert (await history.summaries(Query(root="' OR ''='\x00"))).items == []


@pytest.mark.parametrize(
    ("field", "value"),
    [("limit", 0), ("limit", 1001), ("symbol", "SPX"), ("after", "é"), ("after", "WzFd")],
)
async def test_a_bad_query_names_its_field(history, field, value):
    with pytest.raises(InputError, match=f"^{field}: "):
        await history.trades(Query(**{field: value}))


async def test_a_query_gives_up_on_a_database_that_is_empty_or_stuck(postgres, sample_day):
    async with HistoryQueries(dsn := postgres.dsn()) as history:
        with pytest.raises(HistoryUnavailable, match="curbside history migrate"):
            await history.trades()
    await rebuilt(sample_day.path, dsn)
    blocker = await asyncpg.connect(dsn)
    async with HistoryQueries(dsn, timeout=0.2) as history, blocker.transaction():
        await blocker.execute("LOCK curbside.trades")
        with pytest.raises(HistoryUnavailable, match=r"in time|timeout"):
            await history.trades()
    await blocker.close()
