"""What cannot be read stops the run with file, line, field and cause, and loses nothing."""

import gzip
import json

import pytest
import zstandard

from curbside.errors import InputError
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from tests.support.cli import (
    SYMBOL,
    curbside,
    json_lines,
    of_type,
    order,
    replay_events,
    write_records,
)

GOOD = order("10:00:00", "a", "buy")


def read(path):
    return list(Merged([Source(str(path))]))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (GOOD | {"price": "cheap"}, "field price: 'cheap' is not a price"),
        (GOOD | {"ts": "noon"}, "field ts: 'noon' is not a time"),
        (GOOD | {"ts": "2023-09-12T09:59:59"}, "field ts: .* is before the previous record"),
        (GOOD | {"side": "long"}, "field side: .*expected one of buy, sell"),
        (GOOD | {"qty": 1.5}, "field qty: '1.5' is not a whole number"),
        (GOOD | {"qty": 10**30}, "field qty"),
        (GOOD | {"pirce": 1}, "field pirce: order has no such field; did you mean 'price'"),
        (GOOD | {"number": 7}, "field number"),
        (GOOD | {"type": "oder"}, "field type: unknown type 'oder'; did you mean 'order'"),
        ({"type": "cancel", "ts": GOOD["ts"], "id": "a"}, "field firm: it is missing"),
        ([1, 2], "field type"),
        ('{"type": "order", ', "each line must be one JSON object"),
    ],
)
def test_a_bad_record_is_named(tmp_path, line, message):
    text = line if isinstance(line, str) else json.dumps(line)
    (tmp_path / "day.jsonl").write_text(f"{json.dumps(GOOD)}\n\n{text}\n")
    with pytest.raises(InputError, match=f"day.jsonl, line 3: .*{message}"):
        read(tmp_path / "day.jsonl")


def test_csv_reads_as_json_lines_does(tmp_path):
    halt = {"type": "halt", "ts": "2023-09-12T10:00:01", "root": "SPX", "officer": "C"}
    records = [GOOD | {"post_only": True}, halt | {"officials": ["A", "B"]}]
    (tmp_path / "day.csv").write_text(
        "type,ts,firm,id,symbol,side,qty,price,post_only,root,officials,officer\n"
        f"order,2023-09-12T10:00:00,A,a,{SYMBOL},buy,1,1.00,true,,,\n"
        'halt,2023-09-12T10:00:01,,,,,,,,SPX,"A, B",C\n'
    )
    assert read(tmp_path / "day.csv") == read(write_records(tmp_path / "day.jsonl", records))


@pytest.mark.parametrize("pack", [gzip.compress, zstandard.compress])
def test_a_packed_file_is_read_whole_or_refused(tmp_path, pack):
    plain = write_records(
        tmp_path / "plain", [order("10:00:00", f"o{n}", "buy") for n in range(99)]
    )
    (tmp_path / "twice").write_bytes(pack(plain.read_bytes()) * 2)
    assert read(tmp_path / "twice") == read(plain) * 2
    (tmp_path / "cut").write_bytes(pack(plain.read_bytes())[:-9])
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path / "cut")


def test_breaking_a_rule_is_an_event_and_no_error(tmp_path):
    records = [GOOD | {"qty": -1}, GOOD | {"price": "1.00001"}, GOOD | {"symbol": "nonsense"}]
    events = replay_events(write_records(tmp_path / "day", records))
    reasons = [event["reason"] for event in of_type(events, "rejected")]
    assert reasons == ["bad_size", "off_tick", "unknown_symbol"]


def test_a_refused_file_leaves_the_log_and_the_outputs_as_they_were(tmp_path):
    log, events = tmp_path / "log", tmp_path / "events"
    curbside("replay", write_records(tmp_path / "good", [GOOD]), "--log", log, "--events", events)
    before = log.read_bytes(), events.read_bytes()
    later = [order("11:00:00", f"o{n}", "buy") for n in range(5000)]
    bad = write_records(tmp_path / "bad", [*later, GOOD | {"qty": "many"}])
    done = curbside("replay", bad, "--log", log, "--events", events, status=2)
    assert "bad, line 5001: field qty" in done.stderr
    assert (log.read_bytes(), events.read_bytes()) == before
    assert {path.name for path in tmp_path.iterdir()} == {"good", "bad", "log", "events"}


def test_a_refused_file_creates_no_log(tmp_path):
    text = f"{json.dumps(GOOD)}\n{json.dumps(GOOD | {'ts': '10/11/2023 10:00'})}\n"
    done = curbside("replay", "-", "--skip-bad", "--log", tmp_path / "log", stdin=text, status=2)
    assert "standard input, line 2: field ts" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_spreadsheets_file_gives_the_events_of_a_clean_one(tmp_path):
    symbol = "BRK.B231215C00350000"
    opens = {"type": "list_series", "ts": "2023-09-12T10:00:00", "symbol": symbol}
    buy = order("10:00:01", "a", "buy", 1000, "1.20", symbol=symbol)
    sell = order("13:00:00", "b", "sell", 10, "1.20", symbol=symbol)
    (tmp_path / "clean.toml").write_text('[roots."BRK.B"]\n')
    clean = write_records(tmp_path / "clean", [opens, buy, sell])
    expected = replay_events(clean, "--config", tmp_path / "clean.toml")
    assert [(each["qty"], each["price"]) for each in of_type(expected, "trade")] == [(10, "1.20")]

    (tmp_path / "typed.toml").write_text("[roots.brk.b]\n")
    (tmp_path / "sheet.csv").write_text(
        "Orders for Tuesday\n\nType;TS;Firm;ID;Symbol;Side;Qty;Price;Notes\n"
        f"Order;12.09.2023 1:00 PM;B;b;{symbol};S;10,0;1,2;\n"
        f"List Series;12.09.2023 10:00;;;{symbol.lower()};;;;\n"
        f"ORDER;12.09.2023 10:00:01; A ;a;{symbol};B;1.000;$1,20;hedge\n"
        f"order;12.09.2023 14:00;C;c;{symbol};S;1;1,2;too late\n"
        "Total;;;;;;1.011;;\n",
        encoding="utf-16",
    )
    done = curbside(
        *("replay", tmp_path / "sheet.csv", "--config", tmp_path / "typed.toml", "--events", "-"),
        *("--sort", "--skip-bad", "--dates", "dmy", "--decimal", "comma", "--ignore", "notes"),
        *("--until", "1694538000", "--log", tmp_path / "log"),
    )
    assert json_lines(done.stdout) == expected
    assert done.stderr.count("sheet.csv, line 8: field type: unknown type 'Total'") == 1
    assert "Records skipped as unreadable: 1" in done.stderr


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "give a file"),
        (["missing"], "missing: No such file"),
        (["."], "Is a directory"),
        (["day", "--events", "day"], "would overwrite"),
        (["day", "--events", "no/such/folder"], "cannot write"),
        (["day", "--feed", "feed.xml"], "the extension picks the format"),
        (["day", "--until", "teatime"], "--until: 'teatime' is not a time"),
        (["day", "--config", "missing"], "missing: No such file"),
        (["--log", "missing"], "there is no log here"),
        (["--log", "day"], "this is not a Curbside log"),
    ],
)
def test_bad_usage_is_named(tmp_path, monkeypatch, args, message):
    monkeypatch.chdir(tmp_path)
    before = write_records(tmp_path / "day", [GOOD]).read_bytes()
    assert message in curbside("replay", *args, status=2).stderr
    assert (tmp_path / "day").read_bytes() == before
