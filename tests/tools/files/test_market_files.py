"""How --market finds its files, and Curbside's own files as a recording."""

import gzip
import json
import os
import sys

import pytest

from curbside.errors import InputError
from curbside.tools.market.formats import Context
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.recognise import recognised
from curbside_schemas.inputs import MarketQuote
from curbside_schemas.prices import CENT
from tests.support.cli import curbside, of_type, replay_events, write_records
from tests.tools.files.support import ORDER, SYMBOL, TEN, as_json, as_table, workbook, zipped

QUOTE = {"type": "market_quote", "ts": ORDER["ts"], "symbol": SYMBOL, "ask": 12.5, "ask_qty": 4}
JSON = json.dumps(QUOTE)
CSV = f"{','.join(QUOTE)}\n{','.join(map(str, QUOTE.values()))}\n"
SHEET = [QUOTE, QUOTE.values()]
READ = [MarketQuote(TEN, SYMBOL, ask=1250 * CENT, ask_qty=4)]


def put(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def found(path):
    pairs = list(recognised(path, Context(MarketOptions())))
    assert len({source.identity for source, _ in pairs}) == len(pairs)
    return {
        source.name.removeprefix(str(path)): reader and list(reader.read())
        for source, reader in pairs
    }


@pytest.mark.parametrize(
    "content",
    [JSON, f"# notes\n{JSON}".encode("utf-16"), f"[\n{JSON}]", CSV, workbook(quotes=SHEET)],
    ids=["lines", "utf-16", "array", "csv", "xlsx"],
)
def test_our_own_records(tmp_path, content):
    assert found(put(tmp_path / "day", content)) == {"": READ}


def test_a_folder_is_read_whole_and_what_is_not_read_is_named(tmp_path):
    put(tmp_path / "README.md", "# Quotes\nBought in March.")
    put(tmp_path / ".DS_Store", b"\0\0\0\1Bud1")
    put(tmp_path / ".ipynb_checkpoints" / "a.csv", CSV)
    members = {"a.csv.gz": gzip.compress(CSV.encode()), "b.jsonl": JSON, "terms.pdf": b"%PDF-1.4"}
    put(tmp_path / "march" / "day.zip", zipped(members | {"__MACOSX/._a": b"\0"}))
    put(tmp_path / "march" / "day.xlsx", workbook(notes=[["Hello"]], a=SHEET, b=SHEET))
    (tmp_path / "march" / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    assert found(tmp_path) == {
        "/.ipynb_checkpoints (hidden)": None,
        "/README.md": None,
        "/march/day.xlsx[notes]": None,
        "/march/day.xlsx[a]": READ,
        "/march/day.xlsx[b]": READ,
        "/march/day.zip/a.csv.gz": READ,
        "/march/day.zip/b.jsonl": READ,
        "/march/day.zip/terms.pdf": None,
        "/pipe": None,
    }


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv.gz", gzip.compress(CSV.encode())[:-12]),
        ("a", zipped({"a.csv": CSV})[:-12]),
        ("a.zip", b""),
        ("a.dbn.zst", b"<html>Forbidden</html>"),
    ],
    ids=["gzip", "zip", "empty", "web page"],
)
def test_a_damaged_file_in_a_folder_is_an_error(tmp_path, name, content):
    put(tmp_path / "good.csv", CSV)
    put(tmp_path / name, content)
    with pytest.raises(InputError, match=f"{name} is cut short or damaged"):
        found(tmp_path)


def test_what_is_missing_is_an_error(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "gone")
    for path in (tmp_path, tmp_path / "gone"):
        with pytest.raises(InputError, match="No such file"):
            found(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Staff\nname,age,town\nAnn,40,Leeds\n", "name, age, town.*--market-column"),
        (zipped({"README": "Hello", "b.csv": "a,b,c\n1,2,3"}), "day/b.csv .*a, b, c"),
        ('{"results": [{"p": 1}]}', "JSON with the keys results, p"),
        (b"ARROW1\0\0", "Arrow or Feather file; save it as Parquet"),
        ("Dear Bo", "text that begins 'Dear Bo'"),
        ("", "it is empty"),
        (as_table({}), "line 2: order comes from a member.*without --market"),
        (f"{JSON}\n{as_json({})}", "line 2: order comes from a member"),
        ('{"type":"halt","ts":"2023-09-13T10:00:00","root":"SPX"}', "halt comes from the desk"),
    ],
    ids=lambda each: each[:20] if isinstance(each, str) else "binary",
)
def test_a_refusal_says_what_the_file_holds(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        found(put(tmp_path / "day", content))


def test_parquet_without_its_library_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "curbside.tools.files.parquet", None)
    put(tmp_path / "day", b"PAR1\x15\x04")
    with pytest.raises(InputError, match=r"pip install 'curbside\[parquet\]'"):
        found(tmp_path)


def test_a_recording_may_come_from_a_pipe_and_out_of_order(tmp_path):
    orders = write_records(tmp_path / "orders", [ORDER])
    later = json.dumps(QUOTE | {"ts": "2023-09-13T10:00:05", "ask": 13})
    done = curbside("replay", orders, "--market", "-", "--events", "-", stdin=f"{later}\n{JSON}")
    trades = of_type(map(json.loads, done.stdout.splitlines()), "trade")
    assert [(each["qty"], each["price"]) for each in trades] == [(4, "12.50")]


def test_one_runs_feed_is_the_market_of_another(tmp_path):
    sell = ORDER | {"side": "sell", "firm": "B"}
    first = write_records(tmp_path / "first", [sell, ORDER | {"qty": 3}])
    feed, events = tmp_path / "feed.jsonl", tmp_path / "events"
    curbside("replay", first, "--feed", feed, "--events", events)
    mine = write_records(tmp_path / "mine", [ORDER | {"ts": "2023-09-13T10:00:01"}])
    second = replay_events(mine, "--market", feed)
    assert [each["qty"] for each in of_type(second, "market_trade")] == [3]
    assert [(each["qty"], each["price"]) for each in of_type(second, "trade")] == [(7, "12.50")]

    [(source, reader)] = recognised(feed, Context(MarketOptions()))
    assert len(list(reader.read())) + source.account.records == len(feed.read_text().splitlines())
    with pytest.raises(InputError, match="holds a run's events"):
        found(events)
