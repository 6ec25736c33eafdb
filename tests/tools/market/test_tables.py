"""A plain table of quotes or trades, and the options that say how to read it."""

import pytest

from curbside.errors import InputError
from curbside.rulebook.config import load_rulebook
from curbside.tools.files.reading import Reading, Skipped
from tests.support.cli import curbside, of_type, order, replay_events, write_records
from tests.tools.market.tables_support import CALL, PUT, Tables

QUOTES = "ts,symbol,bid,bid_qty,ask,ask_qty"
TEN = "2023-09-12 10:00:00"
ROW = f"{TEN},{CALL},1,5,1.2,7"
QUOTE = f"{TEN} {CALL} 5@1.00 7@1.20"


@pytest.fixture
def tables(tmp_path):
    return Tables(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        f"{QUOTES}\n{TEN},{CALL},1.00,5,1.20,7",
        f"Time,Ticker,Bid Size,Bid Price,Offer,Offer Size\n{TEN},O:{CALL},5,$1,1.2,7.0",
        f"My quotes\n\n,{QUOTES},iv\n0,{TEN},{CALL},1.0,5,1.2000000000000002,7,NaN",
        f"date;time;contract;bid;bidSize;ask;askSize\n12 Sep 2023;10:00;{CALL};1,00;5;1,20;7",
        f"date,time,symbol,bid,bid_qty,ask,ask_qty\n2023-09-12 00:00:00,10:00 AM,{CALL},1,5,1.2,7",
        f"date,symbol,bid,bid_qty,ask,ask_qty\n{TEN},{CALL},1,5,1.2,7",
        f"time_utc,symbol,bid,bid_qty,ask,ask_qty\n2023-09-12 14:00,{CALL},1,5,1.2,7",
        f"{QUOTES},trade_date,last,volume\n{TEN},{CALL},1,5,1.2,7,2023-09-12,1.1,900",
        f"{QUOTES},option_symbol\n{TEN},SPX,1,5,1.2,7,{CALL}",
        f"ts,root,expiry,strike,right,bid,bid_qty,ask,ask_qty\n{TEN},spxw,20231215.0,4500,Call,1,5,1.2,7",
        f"{QUOTES},expiration,strike,type\n{TEN},SPXW,1,5,1.2,7,12/15/2023,4500.000,c",
    ],
)
def test_obvious_headings_need_no_mapping(tables, text):
    assert tables.read(text) == [QUOTE]
    assert tables.counts == (1, {})


def test_other_columns_are_named_in_a_note(tables):
    tables.read(f"{QUOTES},delta\n{TEN},{CALL},1,5,1.2,7,0.5")
    assert tables.account.notes == ["These columns are not read: delta."]


def test_empty_sides_and_missing_sizes(tables):
    text = f"{QUOTES}\n{TEN},{CALL},0,5,1.2,\n{TEN},{PUT},1,0,,\n"
    assert tables.read(text, size=3) == [f"{TEN} {CALL} - 3@1.20", f"{TEN} {PUT} - -"]


def test_rows_in_order_of_series_are_sorted(tables):
    rows = [f"2023-09-12 10:0{minute},{each},1,2" for each in (CALL, PUT) for minute in (0, 1)]
    lines = tables.read("\n".join(["ts,symbol,price,qty", *rows]))
    assert [line.split()[2] for line in lines] == [CALL, PUT, CALL, PUT]


def test_a_trade_follows_its_quote_and_the_row_counts_once(tables):
    rows = ["1,5,1.2,7,1.1,2,I", ",,,,1.1,3,f", "1,5,1.2,7,,,"]
    text = "\n".join([f"{QUOTES},price,size,condition", *[f"{TEN},{CALL},{row}" for row in rows]])
    sale = f"{TEN} {CALL} sale"
    assert tables.read(text) == [QUOTE, f"{sale} 2@1.10", f"{sale} 3@1.10 complex", QUOTE]
    assert tables.counts == (3, {})


@pytest.mark.parametrize(
    ("written", "zone", "fraction"),
    [
        ("1694527200", None, ""),
        ("1694527200250", "Asia/Tokyo", ".25"),
        ("1694527200250001", None, ".250001"),
        ("1694527200000000001", None, ".000000001"),
        ("1694527200.5", None, ".5"),
        ("2023-09-12T14:00:00.000000001Z", "CT", ".000000001"),
        ("2023-09-12 09:00:00.125", "America/Chicago", ".125"),
        ("2023-09-12 10:00:00-04:00", "UTC", ""),
        ("20230912 16:00", "+02:00", ""),
        ("20230912140000", "utc", ""),
    ],
)
def test_times_and_zones(tables, written, zone, fraction):
    [line] = tables.read(f"{QUOTES}\n{written},{CALL},1,5,1.2,7", zone=zone)
    assert line.startswith(f"{TEN}{fraction} ")


@pytest.mark.parametrize(
    ("written", "zone"),
    [("2023-11-05 01:30", None), ("2023-03-12 02:30", "CT"), ("2023-10-29 01:30", "Europe/London")],
)
def test_a_time_that_happens_twice_or_never(tables, written, zone):
    with pytest.raises(InputError, match=r"line 2: field ts: .*twice or never"):
        tables.read(f"{QUOTES}\n{written},{CALL},1,5,1.2,7", zone=zone)


def test_the_hour_that_repeats_in_new_york_is_plain_in_utc(tables):
    [line] = tables.read(f"{QUOTES}\n2023-11-05 01:30,{CALL},1,5,1.2,7", zone="UTC")
    assert line.startswith("2023-11-04 21:30:00 ")


@pytest.mark.parametrize(
    "day", ["2023-09-12", "20230912", "2023-09-12 00:00:00", "2023-09-12T00:00Z", "1694476800"]
)
def test_a_whole_day_applies_at_each_series_close(tables, day):
    symbols = [CALL, "AAPL231215C00170000", "SPXW230912C04500000"]
    lines = tables.read("\n".join([QUOTES, *[f"{day},{each},1,5,1.2,7" for each in symbols]]))
    assert {line.split()[2]: line[:29] for line in lines} == {
        CALL: "2023-09-12 16:14:59.999999999",
        symbols[1]: "2023-09-12 15:59:59.999999999",
        symbols[2]: "2023-09-12 15:59:59.999999999",
    }


def test_closes_follow_the_calendar_and_the_configuration(tables):
    config = tables.write('[roots.ABC]\nkind = "etf"\nlate_close = true', "rules.toml")
    rows = [f"2023-11-{day},ABC231215C00010000,1,2" for day in (23, 24)]
    path = tables.write("\n".join(["date,symbol,bid,ask", *rows]))
    [line] = tables.read_files(path, rulebook=load_rulebook(config))
    assert line.startswith("2023-11-24 13:14:59.999999999")
    assert tables.counts == (1, {"not a trading day": 1})


def test_midnight_in_gth_is_a_time(tables):
    rows = [f"2023-09-12 00:00:00,{CALL},1,5,1.2,7"] * 60 + [f"2023-09-12 00:01,{CALL},1,5,1.2,7"]
    assert tables.read("\n".join([QUOTES, *rows]))[0].startswith("2023-09-12 00:00:00 ")


def test_a_quote_sampled_at_the_close_is_inside_the_session(tables):
    [line] = tables.read(f"{QUOTES}\n2023-09-12 17:00:00,{CALL},1,5,1.2,7")
    assert line.startswith("2023-09-12 16:59:59.999999999")


@pytest.mark.parametrize(("bar", "ends"), [(None, "10:05:00"), ("1m", "10:01:00"), ("0s", "10:00")])
def test_bars_apply_at_their_end(tables, bar, ends):
    rows = [
        f"2023-09-12 10:{m:02},{CALL},9,{c},{v}" for m, c, v in [(0, 2, 4), (10, 0, 0), (15, 3, 1)]
    ]
    lines = tables.read("\n".join(["ts,symbol,open,close,volume", *rows]), bar=bar)
    assert lines[0].startswith(f"2023-09-12 {ends}")
    assert lines[0].endswith("sale 4@2.00")
    assert tables.account.records == 3


def test_the_last_bar_ends_at_the_close(tables):
    text = "ts,symbol,bid,ask\n2023-09-12 15:30,AAPL231215C00170000,1,2"
    assert tables.read(text, bar="1h")[0].startswith("2023-09-12 15:59:59.999999999")


def test_a_snapshot_takes_its_time_from_the_user(tables):
    text = f"symbol,bid,bid_qty,ask,ask_qty\n{CALL},1,5,1.2,7"
    assert tables.read(text, at=TEN) == [QUOTE]
    with pytest.raises(InputError, match=r"has no time.*--market-at"):
        tables.read(text)


@pytest.mark.parametrize("when", ["2023-09-12", "2023-09-11 16:15:00", "8/28/2023 15:45"])
def test_a_table_of_one_date_or_instant_moves_to_the_time_given(tables, when):
    text = f"date,symbol,bid,bid_qty,ask,ask_qty\n{when},{CALL},1,5,1.2,7\n{when},{PUT},1,5,1.2,7"
    assert tables.read(text, at=TEN) == [QUOTE, QUOTE.replace(CALL, PUT)]
    assert "not yet known" in " ".join(tables.account.notes)


def test_an_end_of_day_table_suggests_an_earlier_time(tables):
    tables.read(f"date,symbol,bid,ask\n2023-09-12,{CALL},1,2")
    assert "--market-at" in " ".join(tables.account.notes)


def test_several_days_are_no_snapshot(tables):
    head, one, other = "date,symbol,bid,ask\n", f"2023-09-12,{CALL},1,2\n", f"2023-09-13,{CALL},1,2"
    with pytest.raises(InputError, match="one instant or one date"):
        tables.read(head + one * 100 + other, at=TEN)
    files = tables.write(head + one, "a.csv"), tables.write(head + other, "b.csv")
    with pytest.raises(InputError, match=r"a\.csv is of 2023-09-12 and .*b\.csv is of 2023-09-13"):
        tables.read_files(*files, at=TEN)


def test_a_table_of_several_times_keeps_them_beside_a_snapshot(tables):
    snapshot = tables.write(f"symbol,bid,bid_qty,ask,ask_qty\n{CALL},1,5,1.2,7", "a.csv")
    rows = f"ts,symbol,bid,ask\n2023-09-12 11:00,{PUT},1,2\n2023-09-12 12:00,{PUT},1,2"
    lines = tables.read_files(snapshot, tables.write(rows), at=TEN)
    assert [line[11:16] for line in lines] == ["10:00", "11:00", "12:00"]


def test_mapped_columns_zone_and_scales(tables):
    text = "When,Cls,Mat,K,CP,B,BQ,A,AQ\n2023-09-12 09:00,SPXW,2023-12-15,4500000,C,100,5,120,7"
    names = ("ts", "root", "expiration", "strike", "right", "bid", "bid_size", "ask", "ask_qty")
    columns = dict(zip(names, text.split("\n")[0].split(","), strict=True))
    assert tables.read(text, columns=columns, zone="CT", scale=100, strike_scale=1000) == [QUOTE]


def test_a_table_with_no_header_and_no_series(tables):
    columns = {"time": "1", "bid": "2", "bid_qty": "3", "ask": "4", "ask_qty": "5"}
    values = {"date": "2023-09-12", "symbol": CALL}
    assert tables.read("10:00:00,1,5,1.2,7", columns=columns, values=values) == [QUOTE]


def test_a_series_in_the_name_of_the_file(tables):
    text = f"ts,bid,bid_qty,ask,ask_qty\n{TEN},1,5,1.2,7"
    assert tables.read(text, name=f"O_{CALL}.csv") == [QUOTE]


def test_options_go_to_the_tables_that_they_fit(tables):
    mine = tables.write(f"ts,symbol,B,bid_qty,A,ask_qty\n{TEN},{CALL},100,5,120,7", "mine.csv")
    theirs = tables.write(f"ticker,price,sip_timestamp,size\nO:{CALL},1.1,1694527201000000000,2")
    lines = tables.read_files(mine, theirs, columns={"bid": "B", "ask": "A"}, scale=100)
    assert lines == [QUOTE, f"2023-09-12 10:00:01 {CALL} sale 2@1.10"]


@pytest.mark.parametrize(
    ("underlying", "expiry", "root"),
    [
        ("^SPX", "2023-12-15", "SPX"),
        ("SPX", "2023-12-14", "SPXW"),
        ("$SPX", "2025-04-17", "SPX"),  # before Good Friday
        ("VIX", "2023-09-20", "VIX"),
        ("VIX", "2023-09-13", "VIXW"),
        ("VIX", "2024-06-18", "VIX"),  # before Juneteenth
        ("VIX", "2025-03-18", "VIX"),  # 30 days before the eve of Good Friday
        ("SPY", "2023-12-14", "SPY"),
    ],
)
def test_an_underlying_is_not_always_the_root(tables, underlying, expiry, root):
    text = f"ts,underlying,expiry,strike,right,bid,ask\n{TEN},{underlying},{expiry},20,P,1,2"
    assert tables.read(text)[0].split()[2][:-15] == root
    assert tables.read(text, values={"root": "SPXW"})[0].split()[2][:-15] == "SPXW"


def test_an_underlying_price_is_given_once_for_each_time(tables):
    rows = [f"2023-09-12 10:0{m},{s},1,2,446{m}" for s in (CALL, PUT) for m in (0, 1)]
    lines = tables.read("\n".join(["ts,symbol,bid,ask,underlying_price", *rows]))
    assert [line[11:] for line in lines if "index" in line] == [
        "10:00:00 index SPX 4460.00",
        "10:01:00 index SPX 4461.00",
    ]
    assert tables.counts == (4, {})


def test_a_table_of_underlyings_alone(tables):
    text = f"ticker,value,timestamp\nI:SPX,4461.9,{TEN}\nSPY,446,{TEN}\nI:NDX,15000,{TEN}"
    paths = tables.write(f"{QUOTES}\n{ROW}", "quotes.csv"), tables.write(text)
    lines = tables.read_files(*paths, roots=["SPXW", "SPY"])
    assert lines == [f"{TEN} index SPX 4461.90", f"{TEN} stock SPY 446.00", QUOTE]
    lines = tables.read(f"timestamp,price\n{TEN},4461.9", values={"underlying": "SPX"})
    assert lines == [f"{TEN} index SPX 4461.90"]


def test_every_row_is_accounted_for(tables):
    rows = [
        f"{TEN},{CALL},1,5,1.2,7",
        f"never,{PUT},x,x,x,x",  # the filter comes before the values
        QUOTES,
        f"{TEN},SPXW231215C045,1,5,1.2,7",
        f"{TEN},{CALL},one,5,1.2,7",
        f"{TEN},{CALL},1,5,1.",
    ]
    reported = []
    reading = Reading(skipped=Skipped(reported.append))
    assert tables.read("\n".join([QUOTES, *rows]), series=CALL, reading=reading) == [QUOTE]
    assert tables.counts == (
        1,
        {
            "not picked by the filters": 1,
            "not the symbol of a listed series": 1,
            "cannot be read": 2,
        },
    )
    assert "line 6: field bid: 'one' is not a price" in reported[0]


def test_other_rows_settle_the_order_of_day_and_month(tables):
    text = f"ts,symbol,bid,ask\n12/09/2023 10:00,{CALL},1,2"
    assert tables.read(f"{text}\n13/09/2023 10:00,{CALL},1,2")[0].startswith(TEN)
    assert tables.read(text, reading=Reading(dates="dmy"))[0].startswith(TEN)
    with pytest.raises(InputError, match=r"field ts: .* or give --dates"):
        tables.read(text, reading=Reading(skipped=Skipped(print)))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"{QUOTES},bid_price\n{ROW},1", {}, "could be bid, .*--market-column 'bid=bid'"),
        (f"{QUOTES},timestamp\n{ROW},{TEN}", {}, "two columns that could be ts"),
        (f"{QUOTES}\n{ROW}", {"columns": {"bid": "BidPx"}}, "bid=BidPx: no table .* has that"),
        (f"{QUOTES}\n{ROW}", {"columns": {"bdi": "x"}}, "no field 'bdi'; did you mean 'bid'"),
        (f"{QUOTES}\n{ROW}", {"values": {"root": "SPY"}}, "root=SPY: no table .* needs it"),
        (f"{QUOTES}\n{ROW}", {"zone": "EST"}, "only part of the year; give ET"),
        (f"{QUOTES}\n{ROW},5", {}, "line 2: the row has 7 cells"),
        (f"{QUOTES}\n{TEN},{CALL},-1,5,1,7", {}, "field bid: '-1' is below zero"),
        (f"{QUOTES}\n,{CALL},1,5,1,7\n{ROW}", {}, "line 2: field ts: it is empty"),
        (f"{QUOTES}\n10:00,{CALL},1,5,1,7", {}, "has no date; .*--market-value date="),
        (f"ts,bid,ask\n{TEN},1,2", {}, "has no symbol; .* Its headings are ts, bid, ask"),
        (f"ts,symbol,price\n{TEN},{CALL},1", {}, "has no qty"),
        (f"ts,root,strike,right,bid,ask\n{TEN},SPY,1,C,1,2", {}, "has no expiry"),
        (f"ts,symbol,close,volume\n{TEN},{CALL},1,2", {}, "give --market-bar"),
        (
            f"ts,root,expiry,strike,right,bid,ask\n{TEN},SPY,2023-12-15,450000,C,1,2",
            {},
            "field strike: .*--market-strike-scale",
        ),
    ],
)
def test_errors_name_the_remedy(tables, text, options, message):
    with pytest.raises(InputError, match=message):
        tables.read(text, **options)


def test_parquet_with_typed_columns(tables):
    pandas = pytest.importorskip("pandas")
    pytest.importorskip("pyarrow")
    contract = {"root": "SPXW", "expiry": pandas.Timestamp("2023-12-15"), "strike": 4500.0}
    quote = {"right": "C", "bid": 1.0, "bid_size": 5.0, "ask": 1.2, "ask_size": 7}
    frame = pandas.DataFrame([{"ts": pandas.Timestamp("2023-09-12 14:00"), **contract, **quote}])
    frame.astype({"ask": "float32"}).set_index("ts").to_parquet(path := tables.folder / "q.parquet")
    assert tables.read_files(path, zone="UTC") == [QUOTE]


def test_an_order_fills_against_a_mapped_table_and_its_export_plays_again(tables, tmp_path):
    path = tables.write("clock,B,A\n09:00:00,100,120")
    orders = write_records(tmp_path / "o.jsonl", [order("10:00:01", "a", "buy", 2, "1.20")])
    options = [
        *("--market", path, "--market-zone", "CT", "--market-scale", 100),
        *[f"--market-column={pair}" for pair in ("time=clock", "bid=B", "ask=A")],
        *[f"--market-value={pair}" for pair in ("date=2023-09-12", f"symbol={CALL}")],
    ]
    log = tmp_path / "day.db"
    [fill] = of_type(replay_events(orders, *options, "--log", log), "trade")
    assert (fill["price"], fill["qty"], fill["sell_firm"]) == ("1.20", 2, "*market")

    for what in ("quotes", "trades"):
        curbside("export", what, tmp_path / f"{what}.csv", "--log", log)
    assert tables.read_files(tmp_path / "trades.csv", tmp_path / "quotes.csv") == [
        f"{TEN} {CALL} 10@1.00 10@1.20",
        f"2023-09-12 10:00:01 {CALL} sale 2@1.20",
        f"2023-09-12 10:00:01 {CALL} 10@1.00 8@1.20",
    ]
