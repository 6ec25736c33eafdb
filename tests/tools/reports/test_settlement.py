"""What an expired position is worth."""

import pytest

from tests.tools.reports.support import positions_of

COLUMNS = "qty mark pnl status mark_source"
UNSETTLED = "2 5.10 -20.00 unsettled market_quote"


def holding(symbol, day):
    return f"""series {symbol}
{day} 10:00 market_quote bid=5.00 bid_qty=5 ask=5.20 ask_qty=5
order A/a buy 2@5.20
"""


PM = holding("SPXW230912C04500000", "2023-09-12")
AM = holding("SPX230915P04500000", "2023-09-14")
ETF = holding("SPY230912C00445000", "2023-09-12")


def settled(source):
    return f"2 7.00 360.00 settled {source}"


@pytest.mark.parametrize(
    ("story", "expected"),
    [
        (PM + "16:00 index_close SPX 4507", settled("index_close")),
        (PM + "16:00 index_close SPX 4499", "2 0.00 -1040.00 settled index_close"),
        (PM + "2023-09-13 09:00 index_close SPX 4507", settled("index_close")),
        (PM + "15:00 index_close SPX 4507\n15:59 index_value SPX 4507\n17:00", UNSETTLED),
        (PM + "2023-09-13 16:00 index_close SPX 4507", UNSETTLED),
        (PM + "16:05 market_quote bid=1 bid_qty=1 ask=2 ask_qty=1", UNSETTLED),
        (
            PM + "16:00 settlement_value root=SPXW expiry=2023-09-12 value=4507\n"
            "index_close SPX 4600",
            settled("settlement_value"),
        ),
        (
            PM + "settlement_value root=SPXW expiry=2023-09-12 value=4507",
            "2 5.10 -20.00 open market_quote",
        ),
        (AM + "16:00 index_close SPX 4493\n2023-09-15 16:00 index_close SPX 4493", UNSETTLED),
        (
            AM + "2023-09-15 10:00 settlement_value root=SPX expiry=2023-09-15 value=4493",
            settled("settlement_value"),
        ),
        (
            ETF + "16:00 underlying_trade underlying=SPY price=452\n"
            "16:10 underlying_trade underlying=SPY price=460\n"
            "2023-09-13 10:00 underlying_trade underlying=SPY price=470",
            settled("underlying_trade"),
        ),
        (
            ETF + "underlying_trade underlying=SPY price=460\n16:30 index_close SPY 452",
            settled("index_close"),
        ),
        (  # Good Friday's expiry moves to Thursday
            holding("SPXW230407C04100000", "2023-04-06") + "16:00 index_close SPX 4107",
            settled("index_close"),
        ),
        (  # Labor Day's moves to Tuesday
            holding("SPXW230904C04500000", "2023-09-01")
            + "16:00 index_close SPX 4600\n2023-09-05 16:00 index_close SPX 4507",
            settled("index_close"),
        ),
        (  # an early close
            holding("SPXW231124C04500000", "2023-11-24") + "13:00 index_close SPX 4507",
            settled("index_close"),
        ),
        (
            holding("SPXW230913C04500000", "2023-09-12")
            + "close_day trade_date=2023-09-13\n16:00 index_close SPX 4507",
            settled("index_close"),
        ),
    ],
)
async def test_the_value_that_settles_a_series(tmp_path, story, expected):
    assert await positions_of(tmp_path, story, COLUMNS) == [expected]


@pytest.mark.parametrize(
    ("style", "expected"),
    [("pm", "7.00 settled"), ("am", "20.00 settled"), ("asian", "5.00 unsettled")],
)
async def test_a_flex_series_settles_by_its_own_style(tmp_path, style, expected):
    story = f"""
        let FLEX = root=SPX expiry=2023-09-13 right=call strike=4500
        2023-09-12 10:00 flex_order A/a buy 1@5.00 $FLEX settlement={style}
        auction_response B/b 1 1@5.00
        2023-09-13 10:00 settlement_value root=SPX expiry=2023-09-13 value=4520
        16:00 index_close SPX 4507
    """
    assert await positions_of(tmp_path, story, "mark status") == [expected]
