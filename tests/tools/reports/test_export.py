"""Trades, quotes and orders as tables."""

import csv
import io
import json
import sys
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest
from msgspec import defstruct

from curbside.cli.export import export
from curbside.errors import InputError, LogDamaged
from curbside.log.sqlite.log import SqliteLog
from curbside.tools.reports import formats
from curbside.tools.reports.rows import TABLES
from tests.tools.inspection.support import BUSY_DAY, SPREAD, at, reading, record


@pytest.fixture
async def url(tmp_path):
    return await record(tmp_path, BUSY_DAY)


async def exported(url, what, format):
    row_type, read = TABLES[what]
    async with reading(url) as log:
        await formats.write_table(file := io.BytesIO(), format, row_type, read(log))
    return file.getvalue()


async def from_csv(url, what, *columns):
    rows = csv.DictReader(io.StringIO((await exported(url, what, "csv")).decode(), newline=""))
    return [tuple(row[column] for column in columns) for row in rows]


async def test_trades_are_as_corrected(url):
    rows = await from_csv(url, "trades", "status", "price", "traded_price", "correction", "symbol")
    assert [row[:4] for row in rows[1:6]] == [
        ("stands", "2.00", "2.00", ""),
        ("adjusted", "5.15", "5.20", "obvious_error"),
        ("busted", "5.20", "5.20", "desk"),
        ("adjusted", "54.00", "50.00", "dac"),
        ("adjusted", "90.20", "2.00", "percent_strike"),
    ]
    assert rows[5][4] == "4SPX  240313C04510000"


async def test_orders_are_in_their_final_state(url):
    columns = ("id", "qty", "price", "state", "filled", "leaves", "reason")
    rows = {row[0]: row[1:] for row in await from_csv(url, "orders", *columns)}
    assert rows["x1"] == ("8", "3.10", "cancelled", "3", "0", "day_ended")
    assert rows["s1"] == ("3", "5.10", "filled", "3", "0", "")
    assert rows["y1"] == ("1", "-0.50", "filled", "1", "0", "")
    assert rows["bad"] == ("1", "1.01", "rejected", "0", "0", "off_tick")


async def test_a_refused_replace_is_no_order(tmp_path):
    story = """
        2023-09-12 10:00 order A/a buy 5@1.00
        order S/s sell 2@1.00
        replace A/a price=1.01
        replace A/a qty=9 price=1.05 new_id=b
    """
    columns = ("first_id", "id", "qty", "price", "state", "filled", "leaves")
    assert await from_csv(await record(tmp_path, story), "orders", *columns) == [
        ("s", "s", "2", "1.00", "filled", "2", "0"),
        ("a", "b", "9", "1.05", "live", "2", "7"),
    ]


async def test_a_market_order_that_is_given_a_limit_shows_it(tmp_path):
    story = """
        2023-09-12 10:00 order A/a sell 1@0.10
        order B/b sell qty=2
    """
    assert await from_csv(await record(tmp_path, story), "orders", "id", "price", "state") == [
        ("a", "0.10", "live"),
        ("b", "0.05", "live"),
    ]


async def test_formulas_stay_text_and_negative_prices_stay_numbers(tmp_path):
    ids = ["=1+1", "+1", "-1", "@A1", 'a,"b"\n=1']
    story = f"2023-09-12 10:00 complex_order A/c buy 1@-0.50 legs={SPREAD} coa=false\n"
    story += "\n".join(f"order A buy 1@1.00 id={json.dumps(id)}" for id in ids)
    url = await record(tmp_path, story)
    assert await from_csv(url, "orders", "id") == [
        (id,) for id in ["c", *[f"'{id}" for id in ids[:-1]], ids[-1]]
    ]
    assert (await from_csv(url, "quotes", "symbol", "bid", "ask", "session"))[0] == (
        *(f"'{SPREAD}", "-0.50", "", "rth"),
    )
    assert [row["id"] for row in json.loads(await exported(url, "orders", "json"))][1:] == ids


def test_a_tab_or_return_does_not_hide_a_formula():
    row_type, texts = defstruct("Row", [("id", str)]), ["\t=1", "\r=1"]
    with formats.csv_writer(file := io.BytesIO(), row_type) as write:
        write([row_type(text) for text in texts])
    rows = csv.DictReader(io.StringIO(file.getvalue().decode(), newline=""))
    assert [row["id"] for row in rows] == [f"'{text}" for text in texts]


@pytest.mark.parametrize("what", TABLES)
async def test_the_formats_agree_across_batches(url, what, monkeypatch):
    parquet = pytest.importorskip("pyarrow.parquet")
    monkeypatch.setattr(formats, "_ROWS_PER_BATCH", 4)
    rows = json.loads(await exported(url, what, "json"))
    assert rows == [json.loads(line) for line in (await exported(url, what, "jsonl")).splitlines()]
    table = parquet.read_table(io.BytesIO(await exported(url, what, "parquet")))
    price = "bid" if what == "quotes" else "price"
    assert table.column_names == list(rows[0])
    assert table["symbol"].to_pylist() == [row["symbol"] for row in rows]
    assert table[price].to_pylist() == [row[price] and Decimal(row[price]) for row in rows]


async def test_parquet_keeps_nanoseconds_and_an_empty_table_its_columns(tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    url = await record(tmp_path, "2023-09-12 10:00:00.000000001 order A/a buy 1@1.00")
    quotes = parquet.read_table(io.BytesIO(await exported(url, "quotes", "parquet")))
    assert quotes["ts"].cast("int64").to_pylist() == [at("10:00") + 1]
    assert quotes["trade_date"].to_pylist() == [date(2023, 9, 12)]
    trades = parquet.read_table(io.BytesIO(await exported(url, "trades", "parquet")))
    assert (trades.num_rows, str(trades["price"].type)) == (0, "decimal128(18, 9)")
    assert json.loads(await exported(url, "trades", "json")) == []


def test_a_failed_export_leaves_the_old_file(url, tmp_path, monkeypatch):
    (old := tmp_path / "trades.parquet").write_text("yesterday's")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"pip install 'curbside\[parquet\]'"):
        export(["trades", str(old)], url)
    with closing(SqliteLog(tmp_path / "log", None).db) as db:
        db.execute("UPDATE frames SET checksum = 0 WHERE stream = 'events/1'")
    with pytest.raises(LogDamaged):
        export([str(tmp_path / "orders.csv")], url, "orders")
    assert old.read_text() == "yesterday's"
    assert {path.name for path in tmp_path.iterdir()} == {"log", "inputs.jsonl", old.name}
