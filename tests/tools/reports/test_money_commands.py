"""The reports and exports of a run against a recorded market, as a user asks for them."""

import asyncio
import csv
import io
import json
from decimal import Decimal

import pytest

from curbside.errors import InputError
from tests.tools.inspection.support import record
from tests.tools.inspection.test_commands import in_process

STORY = """
    | roots.SPX.protections = false
    series ABC230912C00050000
    2023-09-12 10:00 list_roots roots={"ABC":{"multiplier":10}}
    10:01 market_quote bid=1.00 bid_qty=5 ask=1.20 ask_qty=5
    order A/take buy 3@1.20
    order A/rest sell 2@1.15
    quote MM 1@0.90 1@1.30
    order IDLE/i buy 1@0.50
    10:02 market_trade price=1.20 qty=1
    order A/bust buy 1@1.20
    error_ruling 4 official=Desk action=bust
    10:03 order S/s sell 22000@4250.00 symbol=SPX231215C00200000
    order =B/b buy 22000@4250.00 symbol=SPX231215C00200000
    16:30
"""


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return asyncio.run(record(tmp_path_factory.mktemp("money"), STORY))


def table(log, command, columns):
    text = in_process(*command.split(), "--log", log, "--format", "csv").stdout
    rows = csv.DictReader(io.StringIO(text, newline=""))
    return [" ".join(row[column] for column in columns.split()) for row in rows]


def test_positions_in_each_format(log):
    assert table(log, "report positions", "firm symbol qty mark pnl") == [
        "'=B SPX   231215C00200000 22000 4250.00 0.00",
        "A ABC   230912C00050000 2 1.10 -2.50",
        "S SPX   231215C00200000 -22000 4250.00 0.00",
    ]
    report = json.loads(in_process("report", "positions", "--log", log, "--format", "json").stdout)
    totals = {"firm": "A", "pnl": "-2.50", "realised": "-0.50", "unrealised": "-2.00"}
    assert report["firms"][1] == totals
    shown = in_process("report", "positions", "--log", log, "--firm", "A").stdout
    assert "Unsettled: 1 position expired" in shown
    assert "A -0.50 -2.00 -2.50" in " ".join(shown.split())


def test_fills_are_members_sides_less_busts(log):
    assert table(log, "export fills - --firm A", "id side qty cash liquidity contra_firm") == [
        "take buy 3 -36.00 removed *market",
        "rest sell 1 11.50 added *market",
    ]
    assert table(log, "export fills - --firm IDLE", "id") == []


@pytest.mark.parametrize("format", ["csv", "json", "jsonl", "parquet"])
def test_pandas_reads_the_fills(log, tmp_path, format):
    pandas = pytest.importorskip("pandas")
    pytest.importorskip("pyarrow")
    in_process("export", "fills", path := tmp_path / f"fills.{format}", "--log", log)
    if format.startswith("json"):
        fills = pandas.read_json(path, lines=format == "jsonl")
    else:
        fills = getattr(pandas, f"read_{format}")(path)
    assert list(fills.cash) == [-36, Decimal("11.5"), -9_350_000_000, 9_350_000_000]
    assert pandas.to_datetime(fills.ts).dt.minute.tolist() == [1, 2, 3, 3]


def test_clearing_uses_the_multiplier_and_does_not_overflow(log):
    assert table(log, "report clearing", "firm premium") == [
        *("'=B -9350000000.00", "A -36.00", "A 11.50", "A 0.00", "A 0.00", "S 9350000000.00"),
    ]
    shown = in_process("report", "clearing", "--log", log, "--firm", "A").stdout
    assert "price x size x 10." in shown


def test_the_other_tables_hold_no_order_or_quoting_of_the_market(log):
    assert table(log, "export trades -", "trade_id buy_firm sell_firm")[:2] == [
        *("1 A *market", "2 *market A"),
    ]
    assert "*market" not in table(log, "export orders -", "firm")
    assert table(log, "export quotes -", "bid ask ask_qty")[:2] == ["1.00 1.20 5", "1.00 1.20 2"]
    quoting = json.loads(in_process("report", "quoting", "--log", log, "--format", "json").stdout)
    assert [(firm["firm"], firm["result"]) for firm in quoting["firms"]] == [("MM", "pass")]


async def test_a_market_order_that_became_a_limit_order_shows_its_limit(tmp_path):
    url = await record(tmp_path, "2023-09-12 10:00 order A/a sell 1@0.10\norder B/b sell 2")
    rows = await asyncio.to_thread(table, url, "export orders -", "id price")
    assert rows == ["a 0.10", "b 0.05"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("report positions --firm IDEL", "is not a firm in the log; .*IDLE"),
        ("report positions --firm *market", "is no member"),
        ("report clearing --firm *market", "is no member"),
        ("report positions --at 2023-09-11T10:00", "is before the log"),
        ("export fills - --firm Z", "is not a firm in the log"),
        ("export trades - --firm A", "--firm is only for fills"),
    ],
)
def test_bad_usage(log, command, message):
    with pytest.raises(InputError, match=message):
        in_process(*command.split(), "--log", log)
