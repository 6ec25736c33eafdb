"""Cboe's chains and Lean's zips as they were downloaded."""

import zipfile

import pytest

from tests.support.cli import of_type, order, replay_events, write_records
from tests.support.shared import shared_path
from tests.tools.market.vendor_files import played


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("spx_20220323_1011_rth.csv", "2022-03-23T10:11:00 index_value SPX 4479.09"),
        ("spx_20230914_1631_curb.csv", "2023-09-14T16:31:00 index_value SPX 4505.10"),
        ("spy_20230914_1631_close.csv", "2023-09-15T09:30:00 underlying_trade SPY 450.81"),
        ("vix_20230515_1147_rth.csv", "2023-05-15T11:47:00 index_value VIX 17.33"),
        ("rut_20230920_close.json", "2023-09-21T09:30:00 index_value RUT 1806.12"),
    ],
)
def test_every_quote_of_a_chain_is_read(name, first):
    path = shared_path(f"data/chains/{name}")
    text = path.read_text()
    quotes = text.count('"option":') or 2 * (len(text.splitlines()) - 4)
    lines, account = played(path)
    assert lines[0] == first
    assert len(lines) - 1 == account.used == account.records == quotes


def test_every_row_of_leans_zips_is_read():
    paths = sorted(shared_path("data/lean").iterdir())
    assert paths
    for path in paths:
        with zipfile.ZipFile(path) as archive:
            rows = sum(len(archive.read(name).split()) for name in archive.namelist())
        _, account = played(path)
        assert account.used == account.records == rows


def test_an_order_takes_the_offer_of_the_bar_that_has_ended(tmp_path):
    buy = order("09:31:30", "a", "buy", qty=25, price="98.10", symbol="SPXW230630P04445000")
    buy |= {"ts": "2023-06-26T09:31:30", "tif": "ioc"}
    write_records(tmp_path / "orders.jsonl", [buy])
    markets = [f"--market={path}" for path in shared_path("data/lean").glob("*20230626*")]
    [trade] = of_type(replay_events(tmp_path / "orders.jsonl", *markets), "trade")
    assert (trade["price"], trade["qty"], trade["sell_firm"]) == ("98.10", 19, "*market")
