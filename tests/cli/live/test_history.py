"""History of a run against a recorded market."""

from decimal import Decimal

from curbside.history.queries import HistoryQueries, Query
from tests.cli.live.support import quote, sale
from tests.history.support import rebuilt
from tests.support.cli import curbside, order, write_records


async def test_it_keeps_members_fills_and_leaves_out_the_recordings_prints(tmp_path, postgres):
    records = [quote("10:00:00", "5.00", "5.40"), sale("10:01:00", "5.00", 3)]
    records += [quote("10:02:00", "4.50", "4.90")]
    market = write_records(tmp_path / "market.jsonl", records)
    orders = [order("10:00:01", "a", "buy", 2, "5.40"), order("10:00:02", "b", "buy", 5, "5.10")]
    log, dsn = tmp_path / "log", postgres.dsn()
    mine = write_records(tmp_path / "orders.jsonl", orders)
    curbside("replay", mine, "--market", market, "--log", log)
    rows = await rebuilt(log, dsn)
    assert [(row["id"], row["state"]) for row in rows["orders"]] == [
        ("a", "filled"),
        ("b", "filled"),
    ]
    trades = [(row["qty"], row["sell_firm"], row["sell_id"]) for row in rows["trades"]]
    assert trades == [(2, "*market", None), (3, "*market", None), (2, "*market", None)]
    async with HistoryQueries(dsn) as history:
        page = await history.fills("B", Query())
    assert [(each.qty, each.price) for each in page.items] == [(n, Decimal("5.10")) for n in (3, 2)]
