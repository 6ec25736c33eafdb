"""No sum of money overflows, at the largest price, size and multiplier that there can be."""

import io
import json
from decimal import Decimal

import databento_dbn as dbn
import pytest
from pyarrow import parquet

from curbside.cli.positions import print_positions
from curbside.cli.report import _print_clearing
from curbside.gateway.fix.blotter import Blotter
from curbside.outlets.opra import messages as opra
from curbside.outlets.pitch import messages as pitch
from curbside.outlets.wire import U32_MAX
from curbside.tools.reports.clearing import clearing_report
from curbside.tools.reports.formats import write_table
from curbside.tools.reports.logged_positions import positions_report
from curbside.tools.reports.rows import TABLES
from curbside_schemas import feed
from curbside_schemas.prices import parse_price
from tests.outlets.played import of, played
from tests.outlets.test_corrections import dbn_records
from tests.tools.inspection.support import recorded

PRICE, QTY, MULTIPLIER, TRADES = Decimal("999999.90"), 999_999, 1_000_000, 12
PREMIUM = PRICE * QTY * MULTIPLIER  # nearly 10**18 dollars, and twelve pass 64 bits even so
LARGEST = f"| roots.SPXW = {{multiplier = {MULTIPLIER}, protections = false}}\n2023-09-12 10:00 "
LARGEST += f"order S/s sell {QTY}@{PRICE}\norder B/b buy {QTY}@{PRICE}\n" * TRADES
LARGEST += "quote MM 1@0.05 1@0.15\n17:30"


async def test_clearing_and_positions_are_exact(tmp_path, capsys):
    loss = (Decimal("0.10") - PRICE) * QTY * MULTIPLIER * TRADES
    async with recorded(tmp_path, LARGEST) as log:
        async with clearing_report(log) as clearing:
            clearing.write_json(as_json := io.BytesIO())
            clearing.write_csv(as_csv := io.BytesIO())
            _print_clearing(clearing, in_full=True)
        positions = await positions_report(log)
    buyer, seller = json.loads(as_json.getvalue())["firms"]
    assert Decimal(buyer["paid"]) == Decimal(seller["net_premium"]) == PREMIUM * TRADES
    assert as_csv.getvalue().count(f",-{PREMIUM},".encode()) == TRADES
    positions.write_json(as_json := io.BytesIO())
    positions.write_csv(as_csv := io.BytesIO())
    assert all(str(loss).encode() in each.getvalue() for each in (as_json, as_csv))
    print_positions(positions)
    printed = capsys.readouterr().out.replace(",", "")
    assert str(PREMIUM * TRADES) in printed and str(loss) in printed


async def test_every_export_holds_them(tmp_path):
    files = {}
    async with recorded(tmp_path, LARGEST) as log:
        for what, (row_type, rows) in TABLES.items():
            for format in ("csv", "json", "jsonl", "parquet"):
                file = files[what, format] = io.BytesIO()
                assert await write_table(file, format, row_type, rows(log))
    fills = parquet.read_table(io.BytesIO(files["fills", "parquet"].getvalue())).to_pydict()
    assert set(fills["cash"]) == {PREMIUM, -PREMIUM}
    for format in ("csv", "json", "jsonl"):
        assert files["fills", format].getvalue().count(str(PREMIUM).encode()) == 2 * TRADES


def test_the_feeds_and_a_fix_snapshot_hold_them():
    run, price = played(LARGEST), parse_price(str(PRICE))
    [summary], [on_opra] = of(feed.Summary, run.feed), of(opra.Summary, run.opra)
    assert (summary.volume, summary.close) == (QTY * TRADES, PRICE)
    assert (on_opra.volume, on_opra.last) == (QTY * TRADES, price)
    assert {(x.volume, x.price) for x in of(opra.LastSale, run.opra)} == {(QTY, price)}
    assert {(x.size, x.price) for x in dbn_records(run.feed, dbn.TradeMsg)} == {(QTY, price)}
    assert [x.qty for x in of(pitch.OrderExecuted, run.pitch)] == [QTY] * TRADES
    blotter = Blotter()
    paid = [order.paid_millionths for event in run.events for order in blotter.apply(event)]
    assert max(paid) == PRICE * QTY * 10**6 < 2**63


@pytest.mark.parametrize("qty", [U32_MAX + 1, 10**15])
def test_a_recorded_trade_beyond_32_bits_is_sent_at_each_formats_largest_size(qty):
    run = played(f"2023-09-12 10:00 market_quote 1@1.00 1@1.20\nmarket_trade {qty}@1.10\n17:30")
    assert [each.qty for each in of(feed.Trade, run.feed)] == [qty]
    assert [each.volume for each in of(opra.LastSale | opra.Summary, run.opra)] == [U32_MAX] * 2
    assert [each.qty for each in of(pitch.Trade, run.pitch)] == [U32_MAX]
    assert [each.size for each in dbn_records(run.feed, dbn.TradeMsg)] == [U32_MAX - 1]
