"""Complex orders, FLEX and corrected trades."""

from decimal import Decimal

import pytest

from curbside.history.queries import HistoryQueries, Query
from curbside.log.sqlite.log import SqliteLog
from curbside_schemas import events, feed
from tests.history.support import Matchers, rebuilt, running
from tests.support.postgres import dump, fetch
from tests.tools.inspection.support import BUSY_DAY, SPREAD, record

# After the day's summaries, a DAC trade is corrected a second time and a series' only trade goes.
STORY = f"""{BUSY_DAY}
    error_ruling 5 official=Desk action=adjust price=53.00
    error_ruling 1000000000001 official=Desk action=bust
"""


@pytest.fixture
async def day(tmp_path):
    logged, published = [], []
    await record(tmp_path, STORY, events=logged.extend, feed=published.extend)
    return logged, published


async def test_corrections_reach_trades_fills_and_summaries(postgres, tmp_path, day):
    await rebuilt(tmp_path / "log", dsn := postgres.dsn())
    rows = await rebuilt(tmp_path / "log", dsn)
    async with HistoryQueries(dsn) as history:
        fills = (await history.fills("B")).items
        [dac] = (await history.trades(Query(symbol="4SPX  240313C04512340"))).items
        percent = (await history.fills("F")).items[-1]
        summaries = (await history.summaries()).items
    assert [(fill.status, str(fill.price), fill.correction) for fill in fills] == [
        *(("adjusted", "5.15", "obvious_error"), ("busted", "5.20", "desk")),
        ("busted", "1.00", "desk"),
    ]
    assert (dac.price, dac.traded_price, dac.kind, dac.corrected[11:16]) == (
        53,
        50,
        "flex",
        "17:30",
    )
    assert (percent.price, percent.new_symbol) == (Decimal("90.20"), "4SPX  240313C04510000")
    assert [row["price"] for row in rows["trades"][2:5]] == [Decimal("5.20"), Decimal("5.20"), 50]
    assert await fetch(dsn, "SELECT count(*) FROM curbside.corrections") == [{"count": 6}]

    def figures(messages):
        return {
            s.symbol: (s.trade_date, s.open, s.high, s.low, s.close, s.volume) for s in messages
        }

    assert figures(summaries) == figures(m for m in day[1] if isinstance(m, feed.Summary))
    assert figures(summaries)["VIX   231220C00020000"][1:] == (None, None, None, None, 0)


async def test_a_complex_order_counts_strategies_wherever_a_batch_ends(postgres, tmp_path, day):
    whole = await rebuilt(tmp_path / "log", postgres.dsn())
    ends = [n + 1 for n, event in enumerate(day[0]) if isinstance(event, events.ComplexFill)]
    async with (
        SqliteLog(tmp_path / "live", 2) as log,
        running(log, dsn := postgres.dsn()) as service,
        HistoryQueries(dsn) as history,
    ):
        matchers = Matchers(log, day[0])
        for end in [ends[0] - 1, *ends, None]:
            await matchers.write(end)
            await service.reaches(matchers.written)
        [spread] = (await history.orders("X", Query(root="SPXW", symbol=SPREAD))).items
    assert (spread.qty, spread.filled, spread.state) == (8, 3, "cancelled")
    assert await dump(dsn) == whole
    filled = {row["id"]: row["filled"] for row in whole["orders"]}
    assert [filled[id] for id in ("s1", "y1", "f1", "r1")] == [3, 1, 5, 5]
