"""Vendors' tables are read unaided. The headers are theirs, and the rows are made up."""

import pytest

from tests.tools.market.tables_support import CALL, PUT, Tables

DAY = "2023-09-12"
SHOP = "underlying_symbol,{},root,expiration,strike,option_type"
THETA_QUOTE = "bid_size,bid_exchange,bid,bid_condition,ask_size,ask_exchange,ask,ask_condition"
THETA_TRADE = (
    "sequence,ext_condition1,ext_condition2,ext_condition3,ext_condition4,condition,size,"
    "exchange,price"
)
A_QUOTE = "5,1,1.00,50,7,1,1.20,50"
A_TRADE = "1,255,255,255,255,{},2,5,1.10"
QUOTE = f"{CALL} 5@1.00 7@1.20"
SALE = f"{CALL} sale 2@1.10"
OHLC = "open,high,low,close"

CASES = {
    "Cboe DataShop intervals": (
        f"{SHOP.format('quote_datetime')},{OHLC},trade_volume,bid_size,bid,ask_size,ask,"
        "underlying_bid,underlying_ask",
        [
            f"^SPX,{DAY} 10:00:00,SPXW,2023-12-15,4500.000,C,3,3,1,1.1000,2,5,1,7,1.2,4460,4461",
            f"^SPX,{DAY} 10:30:00,SPXW,2023-12-15,4500.000,C,0,0,0,0.0000,0,5,1,7,1.2,0,0",
        ],
        [
            "10:00:00 index SPX 4460.50",
            f"10:00:00 {SALE}",
            f"10:00:00 {QUOTE}",
            f"10:30:00 {QUOTE}",
        ],
    ),
    "Cboe DataShop trades": (
        f"{SHOP.format('quote_datetime')},trade_size,trade_price,trade_condition_id,"
        "canceled_trade_condition_id,best_bid,best_ask,number_of_exchanges",
        [f"^SPX,{DAY} 10:00:00.250,SPXW,2023-12-15,4500.000,c,2,1.10,119,0,1,1.2,1,5,9,1,9,1.2"],
        [f"10:00:00.25 {CALL} 10@1.00 10@1.20", f"10:00:00.25 {SALE} complex"],
    ),
    "Cboe DataShop end of day": (
        f"{SHOP.format('quote_date')},{OHLC},trade_volume,bid_size_1545,bid_1545,ask_size_1545,"
        "ask_1545,underlying_bid_1545,underlying_ask_1545,bid_size_eod,bid_eod,ask_size_eod,ask_eod",
        [f"^SPX,{DAY},SPXW,2023-12-15,4500.000,C,3,3,1,2,900,1,0.9,2,1.3,4460,4460,5,1,7,1.2"],
        [
            "15:45:00 index SPX 4460.00",
            f"15:45:00 {CALL} 1@0.90 2@1.30",
            f"16:14:59.999999999 {QUOTE}",
        ],
    ),
    "Polygon quotes": (
        "ticker,ask_exchange,ask_price,ask_size,bid_exchange,bid_price,bid_size,sequence_number,"
        "sip_timestamp",
        [f"O:{CALL},302,1.2,7,302,1.0,5,81,1694527200000000001"],
        [f"10:00:00.000000001 {QUOTE}"],
    ),
    "Polygon trades": (
        "ticker,conditions,correction,exchange,participant_timestamp,price,sip_timestamp,size",
        [
            f"O:{CALL},{marks},302,1694527100000000000,1.1,1694527200000000000,2"
            for marks in ("209,0", '"[209, 232]",', "204.0,0", "201,0", "209,8")
        ],
        [f"10:00:00 {SALE}{end}" for end in ("", " complex", " late", " cancelled", " cancelled")],
    ),
    "Polygon minutes": (
        "ticker,volume,open,close,high,low,window_start,transactions",
        [f"O:{CALL},2,3,1.1,3,1,1694527200000000000,2"],
        [f"10:01:00 {SALE}"],
    ),
    "Polygon days": (
        "ticker,volume,open,close,high,low,window_start,transactions",
        [f"O:{CALL},2,3,1.1,3,1,1694491200000000000,2"],
        [f"16:14:59.999999999 {SALE}"],
    ),
    "ThetaData 2 quotes": (
        f"root,expiration,strike,right,ms_of_day,{THETA_QUOTE},date",
        [f"SPXW,20231215,4500000,C,36000250,{A_QUOTE},20230912"],
        [f"10:00:00.25 {QUOTE}"],
    ),
    "ThetaData 2 flat file": (
        f"root,expiration,strike,right,interval_ms_of_day,quote_ms_of_day,{THETA_QUOTE},date",
        [f'"SPXW",20231215,"4500.0","C",36000000,35999000,{A_QUOTE},20230912'],
        [f"10:00:00 {QUOTE}"],
    ),
    "ThetaData 2 trades with quotes": (
        f"root,expiration,strike,right,ms_of_day,{THETA_TRADE},ms_of_day2,{THETA_QUOTE},date",
        [f"SPXW,20231215,4500000,C,36000000,{A_TRADE.format(125)},35999000,{A_QUOTE},20230912"],
        [f"10:00:00 {QUOTE}", f"10:00:00 {SALE}"],
    ),
    "ThetaData 2 end of day": (
        f"root,expiration,strike,right,ms_of_day,ms_of_day2,{OHLC},volume,count,{THETA_QUOTE},date",
        [f"SPXW,20231215,4500000,C,62100000,50000000,3,3,1,2,900,9,{A_QUOTE},20230912"],
        [f"16:59:59.999999999 {QUOTE}"],
    ),
    "ThetaData 3 quotes": (
        f"symbol,expiration,strike,right,timestamp,{THETA_QUOTE}",
        [f"SPXW,2023-12-15,4500.000,CALL,{DAY}T10:00:00.91,{A_QUOTE}"],
        [f"10:00:00.91 {QUOTE}"],
    ),
    "ThetaData 3 trades": (
        f"symbol,expiration,strike,right,timestamp,{THETA_TRADE}",
        [f"SPXW,2023-12-15,4500.000,CALL,{DAY}T10:00:00,{A_TRADE.format(c)}" for c in (130, 2, 40)],
        [f"10:00:00 {SALE} {mark}" for mark in ("complex", "late", "cancelled")],
    ),
    "ThetaData 3 trades with quotes": (
        f"symbol,expiration,strike,right,trade_timestamp,quote_timestamp,{THETA_TRADE},{THETA_QUOTE}",
        [f"SPXW,2023-12-15,4500,CALL,{DAY}T10:00:01,{DAY}T10:00:00,{A_TRADE.format(18)},{A_QUOTE}"],
        [f"10:00:01 {QUOTE}", f"10:00:01 {SALE}"],
    ),
    "ThetaData 3 bars": (
        f"symbol,expiration,strike,right,timestamp,{OHLC},volume,count,vwap",
        [f"SPXW,2023-12-15,4500.000,CALL,{DAY}T10:{m}:00,3,3,1,1.10,2,2,2" for m in ("00", "15")],
        [f"10:15:00 {SALE}", f"10:30:00 {SALE}"],
    ),
    "ThetaData 3 end of day": (
        f"symbol,expiration,strike,right,created,last_trade,{OHLC},volume,count,{THETA_QUOTE}",
        [f"SPXW,2023-12-15,4500,CALL,{DAY}T17:16:56.205,{DAY}T15:48:12,3,3,1,2,900,9,{A_QUOTE}"],
        [f"16:59:59.999999999 {QUOTE}"],
    ),
    "ORATS strikes": (
        "ticker,stkPx,expirDate,strike,cBidPx,cValue,cAskPx,pBidPx,pValue,pAskPx,trade_date",
        ["SPXW,4490.1,12/15/2023,4500,1,1.1,1.2,2,2.1,2.2,9/12/2023"],
        [
            f"16:14:59.999999999 {CALL} 10@1.00 10@1.20",
            f"16:14:59.999999999 {PUT} 10@2.00 10@2.20",
        ],
    ),
    "HistoricalOptionData days": (
        "underlying,underlying_last, exchange,optionroot,type,expiration,quotedate,strike,last,"
        "bid,ask,volume",
        [f"SPXW,4461.9,W,{CALL},call,12/15/2023,09/12/2023,4500,3,1,1.2,900"],
        ["16:14:59.999999999 index SPX 4461.90", f"16:14:59.999999999 {CALL} 10@1.00 10@1.20"],
    ),
    "IVolatility days": (
        "symbol,date,stock_price_close,option_symbol,option_expiration,strike,call/put,ask,bid",
        ["SPX,9/12/2023,4461.9,SPXW  231215C04500000,12/15/2023,4500,C,1.2,1"],
        ["16:14:59.999999999 index SPX 4461.90", f"16:14:59.999999999 {CALL} 10@1.00 10@1.20"],
    ),
}


@pytest.fixture
def tables(tmp_path):
    return Tables(tmp_path)


@pytest.mark.parametrize("name", CASES)
def test_a_vendors_table(tables, name):
    header, rows, expected = CASES[name]
    assert tables.read("\n".join([header, *rows])) == [f"{DAY} {line}" for line in expected]
    assert tables.counts == (len(rows), {})
    assert name.startswith(tables.account.format.partition(" from ")[2] or "a vendor")


def test_datashop_on_a_half_day(tables):
    header, [row], _ = CASES["Cboe DataShop end of day"]
    lines = tables.read(f"{header}\n{row.replace(DAY, '2023-11-24')}")
    assert [line.split()[1] for line in lines] == ["12:45:00", "12:45:00", "13:14:59.999999999"]


def test_thetadata_for_one_contract(tables):
    text = f"ms_of_day,{THETA_QUOTE},date\n36000000,{A_QUOTE},20230912"
    assert tables.read(text, values={"symbol": CALL}) == [f"{DAY} 10:00:00 {QUOTE}"]
    header, [row], _ = CASES["ThetaData 2 quotes"]
    paths = tables.write(text), tables.write(f"{header}\n{row.replace(',C,', ',P,')}", "puts.csv")
    lines = tables.read_files(*paths, values={"symbol": CALL})
    assert [line.split()[2] for line in lines] == [CALL, PUT]
    parts = {"root": "SPXW", "expiry": "20231215", "right": "C"}
    for strike in (4500, 4500000):
        assert tables.read(text, values=parts | {"strike": strike}) == [f"{DAY} 10:00:00 {QUOTE}"]


def test_optionsdx_has_a_call_and_a_put_in_each_row(tables):
    text = f"""
        [QUOTE_UNIXTIME], [QUOTE_READTIME], [QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], \
[C_SIZE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK], [P_SIZE]
        1694548800, {DAY} 16:00, {DAY}, 445.99, 2023-12-15, 5 x 7, 1.0, 1.2, 450.000000, 0, 2, 0 x 9
    """
    assert [line[30:] for line in tables.read(text, name="spy_eod_202309.txt")[-2:]] == [
        "SPY231215C00450000 5@1.00 7@1.20",
        "SPY231215P00450000 - 9@2.00",
    ]
    assert tables.counts == (1, {})


def test_yfinance_is_a_snapshot_whatever_its_last_trades(tables):
    text = f"""
        ,contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,change,volume,openInterest
        0,{CALL},2023-09-01 15:00:00+00:00,4500.0,3.0,1.0,1.2,0.0,,4
    """
    assert tables.read(text, at=f"{DAY} 10:00") == [f"{DAY} 10:00:00 {CALL} 10@1.00 10@1.20"]


@pytest.mark.parametrize(
    ("root", "written", "strike"),
    [("F", "12500", "00012500"), ("SPY", "500", "00500000"), ("SPXW", "4500", "04500000")],
)
def test_the_unit_of_thetadatas_strikes(tables, root, written, strike):
    header, _, _ = CASES["ThetaData 2 quotes"]
    [line] = tables.read(f"{header}\n{root},20231215,{written},C,36000000,{A_QUOTE},20230912")
    assert f" {root}231215C{strike} " in line
    assert "--market-strike-scale" in tables.account.notes[0]


def test_a_side_that_datashop_gives_a_size_below_zero_is_empty(tables):
    header, rows, _ = CASES["Cboe DataShop intervals"]
    lines = tables.read(f"{header}\n{rows[1].replace(',7,', ',-5,')}")
    assert lines == [f"{DAY} 10:30:00 {CALL} 5@1.00 -"]
    assert tables.account.notes == ["A side whose size is below zero is read as empty."]


def test_datashops_end_of_day_as_a_snapshot_has_only_the_closing_quote(tables):
    header, rows, _ = CASES["Cboe DataShop end of day"]
    assert tables.read("\n".join([header, *rows]), at=f"{DAY} 10:00") == [f"{DAY} 10:00:00 {QUOTE}"]
