import tracemalloc
import zipfile

import pytest

from curbside.errors import InputError
from curbside.tools.files.account import FILTERED_OUT, UNREADABLE
from curbside.tools.files.source import Source
from curbside.tools.market.formats import Context
from curbside.tools.market.options import market_options
from curbside.tools.market.recognise import reader_of
from tests.tools.market.vendor_files import passed_over, played

CALL = "20230626_spxw_minute_quote_european_call_44450000_20230630.csv"
PUT = "20230626_spxw_minute_quote_european_put_44455000_20230703.csv"
TRADES = CALL.replace("quote", "trade")
INDEX = "20230626_spx_minute_trade.csv"
BAR = "1,2,3,955000,19,4,5,6,981000,21"
QUOTES = {CALL: f"34200000,{BAR}\r\n34320000,,,,,0,1,1,1,500,3", PUT: f"34260000,{BAR}\n"}
RECORDS = [
    "2023-06-26T09:31:00 market_quote SPXW230630C04445000 95.50 19 98.10 21",
    "2023-06-26T09:32:00 market_quote SPXW230703P04445500 95.50 19 98.10 21",
    "2023-06-26T09:33:00 market_quote SPXW230630C04445000 - 0 0.05 3",
]


@pytest.fixture
def zipped(tmp_path):
    def zipped(members, name="any.bin"):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, text in members.items():
                archive.writestr(member, text)
        return tmp_path / name

    return zipped


def test_bars_are_merged_and_apply_at_their_ends(zipped):
    lines, account = played(zipped(QUOTES))
    assert lines == RECORDS
    assert (account.records, account.used) == (3, 3)


def test_loose_files_and_zips_made_again(zipped, tmp_path):
    (folder := tmp_path / "loose").mkdir()
    for name, text in QUOTES.items():
        (folder / name).write_text(text, "utf-8-sig")
    assert played(folder)[0] == RECORDS
    assert played(zipped({"inner.zip": zipped(QUOTES).read_bytes()}, "outer.zip"))[0] == RECORDS
    from_a_mac = {f"day/{name}": text for name, text in QUOTES.items()} | {"__MACOSX/._x": "\0"}
    assert played(zipped(from_a_mac))[0] == RECORDS
    assert played(zipped(QUOTES | {"README.md": "Mine"}))[0] == RECORDS
    assert played(zipped(QUOTES | {"fetch.py": "pass"}))[0] == RECORDS


@pytest.mark.parametrize("together", [True, False])
def test_trades_come_before_the_index_and_the_quotes(zipped, together):
    members = {CALL: f"34200000,{BAR}", INDEX: "30600000,1.5,2,1,4345.015,0"}
    members[TRADES] = "34200000,1,2,3,960000,7"
    paths = [zipped({name: text}, f"{len(name)}{name[-40:]}") for name, text in members.items()]
    assert played(*([zipped(members)] if together else paths))[0] == [
        "2023-06-26T09:31:00 market_trade SPXW230630C04445000 96.00 7",
        "2023-06-26T09:31:00 index_value SPX 4345.02",
        RECORDS[0],
    ]


AAPL = "quote_american_call_1800000_20230721.csv"
SPY = "spy_quote_american_put_4300000_20230721.csv"
LAST = "59:59.999999999"


@pytest.mark.parametrize(
    ("name", "row", "begins"),
    [
        (
            f"20230626_aapl_second_{AAPL}",
            f"34200000,{BAR}",
            "09:30:01 market_quote AAPL230721C0018",
        ),
        (f"20230626_aapl_minute_{AAPL}", f"57540000,{BAR}", f"15:{LAST} market_quote"),
        (CALL, f"58440000,{BAR}", "16:15:00 market_quote"),
        (CALL, f"61140000,{BAR}", f"16:{LAST} market_quote"),
        (f"aapl_{AAPL}", f"20230626 09:00,{BAR}", "10:00:00 market_quote"),
        (f"aapl_{AAPL}", f"20230626 00:00,{BAR}", f"15:{LAST} market_quote"),
        (SPY, f"20230626 16:00,{BAR}", "16:14:59.999999999 market_quote"),
        (SPY.replace("0721", "0626"), f"20230626 00:00,{BAR}", "16:14:59.999999999 market_quote"),
        (
            f"20230626_aapl_tick_{AAPL}",
            "34200123,10000,5,11000,6,W,0",
            "09:30:00.123000000 market_quote AAPL230721C00180000 1.00 5 1.10 6",
        ),
        (
            TRADES.replace("minute", "tick"),
            "34200000,10000,5,W,,0",
            "09:30:00 market_trade SPXW230630C04445000 1.00 5",
        ),
        (
            "20230626_rut_minute_trade.csv",
            "34200000,1,1,1,1850,0",
            "09:31:00 index_value RUT 1850.00",
        ),
        ("ndx.csv", "20230626 08:00,1,1,1,13050.9556,0", "10:00:00 index_value NDX 13050.96"),
        ("spy.csv", "20230626 00:00,1,1,1,4314400,9", f"15:{LAST} underlying_trade SPY 431.44"),
        (
            "20230626_ibm_Trade_Tick.csv",
            "34200000,1815200,283,P,2000,0",
            "09:30:00 underlying_trade IBM 181.52",
        ),
    ],
)
def test_each_layout(zipped, name, row, begins):
    [line], _ = played(zipped({name: row}))
    assert line.startswith(f"2023-06-26T{begins}")


def test_time_runs_forward_when_one_root_closes_and_another_does_not(zipped):
    row = f"58440000,{BAR}"
    lines, _ = played(zipped({CALL: row, SPY.replace("spy", "20230626_spy_minute"): row}))
    assert [line.split()[0][11:] for line in lines] == ["16:14:59.999999999", "16:15:00"]


@pytest.mark.parametrize(
    ("name", "row", "why"),
    [
        (CALL.replace("quote", "openinterest"), "23400000,11755", "open interest"),
        ("20230626_spy_minute_quote.csv", f"34200000,{BAR}", "other than an option"),
        ("20230626_btcusd_minute_trade.csv", "0,611.78,611.91,611.78,611.9,1.1", "neither"),
        (TRADES.replace("spxw", "es"), "0,142.75,142.75,142.75,143,1", "option on a future"),
        (TRADES.replace("minute", "tick"), "34200000,10000,5,W,,1", "suspicious"),
    ],
)
def test_a_file_of_no_use_says_what_it_holds(zipped, name, row, why):
    with pytest.raises(InputError, match=f"nothing usable.* 2 passed over: .*{why}"):
        played(zipped({name: f"{row}\n{row}\n"}))


def test_filters_go_by_the_names(zipped):
    lines, account = played(zipped(QUOTES | {CALL: "1,never read"}), expiries=["2023-07-03"])
    assert lines == [RECORDS[1]]
    assert passed_over(account) == {FILTERED_OUT: 1}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"soon,{BAR}", "field time: 'soon'"),
        (f"86400000,{BAR}", "not milliseconds since midnight"),
        ("34200000,1,2,3", "has 4 cells"),
        ("34200000," + BAR.replace("955000", "-5"), "field bid: '-5'"),
        ("34200000," + BAR.replace("21", "2.5"), "field ask size"),
    ],
)
def test_a_bad_row_stops_the_run_or_is_counted(zipped, row, cause):
    path = zipped(QUOTES | {PUT: f"{row}\n{QUOTES[PUT]}"})
    with pytest.raises(InputError, match=f"{PUT}, line 1: .*{cause}"):
        played(path)
    lines, account = played(path, skip_bad=True)
    assert (lines, passed_over(account)) == (RECORDS, {UNREADABLE: 1})


def test_a_zip_that_is_cut_short(zipped):
    path = zipped(QUOTES)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="cut short or damaged"):
        played(path)


def test_a_series_costs_a_few_kilobytes_however_long_it_is(zipped):
    rows = "".join(f"{34200000 + 60000 * minute},{BAR}\n" for minute in range(390))
    path = zipped({CALL.replace("4445", str(strike)): rows for strike in range(4000, 4200)})
    records = reader_of(Source(str(path), path), Context(market_options())).read()
    tracemalloc.start()
    times = [next(records).ts for _ in range(600)]
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert times == sorted(times) and len(set(times)) == 3
    assert held < 200 * 6000 + 2**20
