# ruff: noqa: RUF001
import csv
import io
import json
import re

import pytest

from curbside.errors import InputError
from curbside.tools.files.account import FILTERED_OUT, UNREADABLE
from tests.tools.market.vendor_files import passed_over, played

TIME = "September 14, 2023 at 10:31 AM EDT"
TITLE = f'\nS&P 500 INDEX,Last: 4505.1001,Change:  37.6601\n"Date: {TIME}",Bid: 4483.25,Size: 1*1\n'
TABLE = """\
Expiration Date,Calls,Last Sale,Net,Bid,Ask,Volume,Strike,Puts,Last Sale,Net,Bid,Ask,Volume
Fri Dec 15 2023,SPXW231215C03000000,0,0,1540.1,1549.8,0,3000.00,SPXW231215P03000000,1,0,0,0.05,7
Fri Dec 15 2023,SPX231215C04500000,9,0,130.5,131,0,4500.00,SPX231215P04500000,1,0,80.2,80.9,7
"""
CHAIN = TITLE + TABLE
RECORDS = [
    "2023-09-14T10:31:00 index_value SPX 4505.10",
    "2023-09-14T10:31:00 market_quote SPXW231215C03000000 1540.10 10 1549.80 10",
    "2023-09-14T10:31:00 market_quote SPXW231215P03000000 - 0 0.05 10",
    "2023-09-14T10:31:00 market_quote SPX231215C04500000 130.50 10 131.00 10",
    "2023-09-14T10:31:00 market_quote SPX231215P04500000 80.20 10 80.90 10",
]


@pytest.fixture
def save(tmp_path):
    def save(text, encoding="utf-8", name="chain.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def resaved(change=str, delimiter=",", **style):
    text = io.StringIO()
    rows = [[*map(change, row), *[""] * (14 - len(row))] for row in csv.reader(CHAIN.splitlines())]
    csv.writer(text, delimiter=delimiter, **style).writerows(rows)
    return text.getvalue()


def grouped(cell):
    return f"{float(cell):,.2f}" if re.fullmatch(r"[\d.]+", cell) else cell


def continental(cell):
    return cell if ":" in cell else grouped(cell).translate(str.maketrans(".,", ",."))


def test_a_call_and_a_put_are_two_records_and_the_index_leads(save):
    lines, account = played(save(CHAIN))
    assert lines == RECORDS
    assert (account.records, account.used) == (4, 4)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (resaved(), "utf-8-sig"),
        (resaved(quoting=csv.QUOTE_ALL), "utf-8"),
        (resaved(delimiter="\t"), "utf-16"),
        (resaved(grouped), "cp1252"),
        (resaved(continental, ";"), "cp1252"),
        (resaved(lambda cell: cell.replace("Fri Dec 15 2023", "15-12-23")), "utf-8"),
        (CHAIN.replace('"', ""), "utf-8"),
        (CHAIN.replace('"Date', "Date"), "utf-8"),
        ("---Example Data---" + CHAIN, "utf-8"),
        (CHAIN.replace("Net,Bid,Ask,Volume\n", "Net.1,Bid.1,Ask.1,Volume.1\n"), "utf-8"),
        (CHAIN.replace("Bid,Ask", "CBid,CAsk", 1).replace("Bid,Ask", "PutBid,PutAsk"), "utf-8"),
        (
            CHAIN.replace("1540.1,", "1540.0999999999999,").replace("80.2", "80.1999969482422"),
            "ascii",
        ),
    ],
)
def test_a_file_saved_again_gives_the_same_records(save, text, encoding):
    assert played(save(text, encoding))[0] == RECORDS


@pytest.mark.parametrize(
    ("time", "encoding"),
    [
        ("14 сентября 2023 г. в 10:31 GMT-4", "cp1251"),
        ("14 września 2023 10:31 GMT-4", "cp1250"),
        ("14. září 2023 v 10:31 EDT", "cp1250"),
        ("14 Σεπτεμβρίου 2023 στις 10:31 π.μ. GMT-4", "cp1253"),
        ("2023年9月14日 GMT-4 上午10:31", "gbk"),
        ("2023年9月14日 10:31 GMT-4", "cp932"),
        ("2023년 9월 14일 오전 10:31 GMT-4", "cp949"),
        ("14 septembre 2023 à 10:31 UTC−4".encode().decode("cp1252"), "utf-8"),
        ("September 14, 2023 at 10:31\u202fAM EDT".encode().decode("cp1252"), "utf-8"),
    ],
)
def test_a_title_in_any_code_page(save, time, encoding):
    assert played(save(CHAIN.replace(TIME, time), encoding))[0] == RECORDS


@pytest.mark.parametrize("title", ["", TITLE.replace(TIME, "4 June 4, 3:15 PM EDT")])
def test_without_a_time_the_user_must_give_one(save, title):
    path = save(title + TABLE)
    with pytest.raises(InputError, match="--market-at"):
        played(path)
    assert played(path, at="2023-09-14T10:31")[0][-4:] == RECORDS[1:]


def test_a_title_with_no_zone_says_how_it_was_read(save):
    lines, account = played(save(CHAIN.replace("10:31 AM EDT", "9:31")), zone="America/Chicago")
    assert lines == RECORDS
    assert any("names no zone" in note for note in account.notes)


def test_what_pandas_writes(save, tmp_path):
    frame = pytest.importorskip("pandas").read_csv(save(CHAIN), skiprows=3)
    frame.to_csv(tmp_path / "frame.csv")
    assert played(tmp_path / "frame.csv", at="2023-09-14T10:31")[0] == RECORDS[1:]


def test_the_old_layout_gives_one_quote_for_each_series(save):
    lines, account = played(
        save(
            "IBM (INTL BUSINESS MACHINES),185.08,-0.27,\n"
            "Dec 26 2017 @ 11:06 ET,Bid,184.60,Ask,185.24,Size,1x2,Vol,3382117,\n"
            "Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,\n"
            "17 Dec 12.50 (IBM1729L12.5),0,0,5.5,6,0,0,17 Dec 12.50 (IBM1729X12.5),0,0,0,1,0,0,\n"
            "17 Dec 12.50 (IBM1729L12.5-E),0,0,5,7,0,0,17 Dec 12.50 (IBM1729X12.5-E),0,0,0,2,0,0,\n"
            "18 Jan 90.00 (IBM1819A90-E),0,0,3,4,0,0,18 Jan 90.00 (IBM1819M90-E),0,0,1,2,0,0,\n"
        )
    )
    assert [line.removeprefix("2017-12-26T11:06:00 ") for line in lines] == [
        "underlying_trade IBM 185.08",
        "market_quote IBM171229C00012500 5.50 10 6.00 10",
        "market_quote IBM171229P00012500 - 0 1.00 10",
        "market_quote IBM180119C00090000 3.00 10 4.00 10",
        "market_quote IBM180119P00090000 1.00 10 2.00 10",
    ]
    assert (account.records, account.used) == (6, 4)


def test_sizes_are_read_where_there_are_any(save):
    table = "Calls,Bid Size,Bid,Ask,Ask Size\nSPX231215C04500000,3,1,2,\n"
    [_, quote], _ = played(save(TITLE + table), size=7)
    assert quote.endswith("1.00 3 2.00 7")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CHAIN.replace("80.2", "01. Mai"), "line 6: field puts' bid: '01. Mai' is not a price"),
        (CHAIN.replace("80.9", "-80.9"), "line 6: field puts' ask: -80.9 is not a price"),
        (CHAIN.replace("SPX231215P", "SPX231315P"), "line 6: field puts: .* is not a series"),
        (CHAIN.replace("80.2", "80,2"), "line 6: the row has more cells"),
        (CHAIN[:-5], "line 6: the row is cut short"),
    ],
)
def test_a_bad_record_stops_the_run_or_is_counted(save, text, cause):
    with pytest.raises(InputError, match=cause):
        played(save(text))
    _, account = played(save(text), skip_bad=True)
    assert account.records == 4
    assert list(account.passed_over) == [UNREADABLE]


def test_filters_and_remarks_are_accounted_for(save):
    lines, account = played(save(CHAIN + "Total,,9,0,1670.6,1680.8,14\n"), roots=["SPX"])
    assert lines == RECORDS[:1] + RECORDS[3:]
    assert passed_over(account) == {FILTERED_OUT: 2, "it is a row with no series": 1}
    with pytest.raises(InputError, match="the filters pick nothing"):
        played(save(CHAIN), roots=["VIX"])


def test_joined_downloads_keep_their_own_times(save):
    lines, _ = played(save(CHAIN + CHAIN.replace("10:31", "11:45")))
    assert lines == RECORDS + [line.replace("10:31", "11:45") for line in RECORDS]


def test_a_folder_plays_in_order_though_several_move_to_one_opening(save, tmp_path):
    times = [
        "15, 2023 at 11:00 AM",
        "15, 2023 at 8:00 AM",
        "14, 2023 at 6:00 PM",
        "14, 2023 at 3:00 PM",
    ]
    for number, time in enumerate(times, 1):
        text = CHAIN.replace("14, 2023 at 10:31 AM", time).replace("4505.1001", str(number))
        save(text.replace("SPXW", "SPY").replace("SPX", "SPY"), name=f"{number}.csv")
    assert [line for line in played(tmp_path)[0] if "underlying" in line] == [
        "2023-09-14T15:00:00 underlying_trade SPY 4.00",
        "2023-09-15T09:30:00 underlying_trade SPY 3.00",
        "2023-09-15T09:30:00 underlying_trade SPY 2.00",
        "2023-09-15T11:00:00 underlying_trade SPY 1.00",
    ]


def as_json(count=1, **changes):
    option = {"option": "RUTW231020C01000000", "bid": 0.0, "bid_size": 0.0, "iv": 0.1}
    option |= {"ask": 8000.10009765625, "ask_size": 7.0} | changes
    data = {"options": [option] * count, "symbol": "^RUT", "current_price": 1806.1193}
    return {"timestamp": "2023-09-20 15:17:42", "data": data}


@pytest.mark.parametrize(
    ("style", "encoding"),
    [({}, "utf-8"), ({"indent": 4, "sort_keys": True}, "utf-8-sig"), ({"indent": 2}, "utf-16")],
)
def test_json_is_in_utc_and_has_sizes(save, style, encoding):
    lines, account = played(save(json.dumps(as_json(1500), **style), encoding))
    assert lines == [
        "2023-09-20T11:17:42 index_value RUT 1806.12",
        *["2023-09-20T11:17:42 market_quote RUTW231020C01000000 - 0 8000.10 7"] * 1500,
    ]
    assert account.records == 1500


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps(as_json())[:-20], "not one whole chain"),
        (json.dumps(as_json()["data"]), "no timestamp.*--market-at"),
        (json.dumps(as_json(ask_size=1.5)), "option 1: field ask: its size"),
        (json.dumps(as_json(bid="none")), "option 1: .*bid"),
        (json.dumps(as_json(option="RUT")), "option 1: field option"),
        (json.dumps(as_json(0)), "nothing usable"),
    ],
)
def test_bad_json_says_why(save, text, cause):
    with pytest.raises(InputError, match=cause):
        played(save(text))
