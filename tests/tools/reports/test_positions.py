"""Positions, their marks, and profit."""

from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from curbside.tools.reports.ledger import Holding
from curbside.tools.reports.logged_positions import positions_report
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import EASTERN
from tests.tools.inspection.support import BUSY_DAY, CALL, at, recorded
from tests.tools.reports.support import folded, positions_of

NO_CHECKS = "| defaults.protections = false\n"
BOUGHT = NO_CHECKS + "2023-09-12 10:00 order A/a buy 2@1.00\norder B/b sell 2@1.00\n"
TAKEN = f"""{NO_CHECKS}
2023-09-12 10:00 market_quote bid=1.00 bid_qty=5 ask=1.20 ask_qty=2
order A/a buy 2@1.20
"""


@pytest.mark.parametrize(
    ("story", "expected"),
    [
        (BOUGHT, "1.00 0.00 last_trade"),
        (BOUGHT + "away_trade price=1.30 qty=1", "1.30 60.00 last_trade"),
        (BOUGHT + "market_trade price=1.40 qty=1", "1.40 80.00 last_trade"),
        (BOUGHT + "market_trade price=1.40 qty=1 late=true", "1.00 0.00 last_trade"),
        (BOUGHT + "quote MM 1@1.10 1@1.25\n18:00", "1.175 35.00 bbo"),
        (BOUGHT + "away_quote 1@1.40 1@1.60\naway_quote 0 1@1.60", "1.50 100.00 away_quote"),
        (TAKEN + "order A/b buy 1@1.15\norder A/c sell 1@9.00\n18:00", "1.10 -20.00 market_quote"),
        (TAKEN + "market_quote ask=0.05 ask_qty=9", "0.025 -235.00 market_quote"),
        (TAKEN + "market_quote bid=3.00 bid_qty=9", "1.10 -20.00 market_quote"),
        (TAKEN + "17:30 market_quote ask=9.00 ask_qty=9", "1.10 -20.00 market_quote"),
        (TAKEN + "2023-09-13 10:00 quote MM 1@2.00 1@2.20", "2.10 180.00 bbo"),
    ],
)
async def test_the_mark(tmp_path, story, expected):
    assert await positions_of(tmp_path, story, "mark pnl mark_source") == [expected]


async def test_contracts_close_at_their_average_cost_as_corrected(tmp_path):
    story = f"""{NO_CHECKS}
2023-09-12 10:00 order A/1 buy 2@1.00
order B/1 sell 2@1.00
order A/2 buy 5@9.00
order B/2 sell 5@9.00
order A/3 buy 2@3.00
order B/3 sell 2@3.00
order A/4 sell 3@2.50
order C/1 buy 3@2.50
error_ruling 2 official=Desk action=bust
error_ruling 3 official=Desk action=adjust price=2.00
"""
    columns = "firm qty average_price realised unrealised pnl"
    assert await positions_of(tmp_path, story, columns, None) == [
        "A 1 1.50 300.00 100.00 400.00",
        "B -4 1.50 0.00 -400.00 -400.00",
        "C 3 2.50 0.00 0.00 0.00",
    ]
    assert folded(story, keeps_fills=False).profit("A") == 400


async def test_a_busted_trade_is_no_mark(tmp_path):
    story = BOUGHT + (
        "order C/c buy 1@9.00\norder D/d sell 1@9.00\nerror_ruling 2 official=Desk action=bust"
    )
    assert await positions_of(tmp_path, story, "firm mark", None) == ["A 1.00", "B 1.00"]


async def test_a_closed_position_keeps_its_row_and_the_market_has_none(tmp_path):
    story = TAKEN + "order A/b sell 2@1.00"
    rows = await positions_of(tmp_path, story, "firm qty pnl average_price status", None)
    assert rows == ["A 0 -40.00 None closed"]


async def test_legs_and_flex_are_included_and_members_net_to_nothing(tmp_path):
    rows = await positions_of(tmp_path, BUSY_DAY, "firm symbol qty pnl", None)
    assert sum(Decimal(row.split()[-1]) for row in rows) == 0
    assert [row.replace("  ", " ").split()[1:4] for row in rows if row.startswith("F ")] == [
        ["4SPX", "240313C04510000", "1"],
        ["4SPX", "240313C04512340", "5"],
    ]
    assert [row.split()[-2] for row in rows if row.startswith("X ")] == ["3", "-3"]


async def test_a_percentage_has_no_value_before_the_close(tmp_path):
    story = BUSY_DAY[: BUSY_DAY.index("16:05")]
    rows = await positions_of(tmp_path, story, "qty pnl status", "F")
    assert rows == ["1 None awaiting_close", "5 0.00 open"]


async def test_a_root_that_an_input_lists_has_its_multiplier(tmp_path):
    story = """
        series ABC231215C00050000
        2023-09-12 10:00 list_roots roots={"ABC":{"multiplier":10},"SPX":{"multiplier":1}}
        rule_change settings={"roots":{"ABC":{"multiplier":7,"kind":"index"}}}
        10:01 market_quote bid=1.00 bid_qty=5 ask=1.20 ask_qty=5
        order A/a buy 2@1.20
    """
    assert await positions_of(tmp_path, story, "multiplier pnl") == ["10 -2.00"]


async def test_an_instant_leaves_out_what_came_later(tmp_path):
    story = BOUGHT + "10:05 away_quote 1@1.40 1@1.60\n10:10 error_ruling 1 official=D action=bust"
    async with recorded(tmp_path, story) as log:
        reports = [await positions_report(log, at(t), "A") for t in ("10:04", "10:05", "11:00")]
    assert [[row.pnl for row in each.rows] for each in reports] == [[0], [100 * DOLLAR], []]
    assert reports[-1].at == at("10:10")


def test_rows_and_fills_go_straight_into_pandas():
    pandas = pytest.importorskip("pandas")
    positions = folded(TAKEN + "10:00:01.5 order A/b sell 1@1.00")
    fills, rows = pandas.DataFrame(positions.fills("A")), pandas.DataFrame(positions.rows())
    assert list(fills.cash) == [Decimal(-240), Decimal(100)]
    assert fills.ts[1] == datetime(2023, 9, 12, 10, 0, 1, 500_000, EASTERN)
    assert fills.ts.dt.hour.tolist() == [10, 10]
    assert rows.pnl.sum() == positions.profit("A") == -30
    assert (positions.fills("B"), positions.rows("B"), positions.profit("B")) == ([], [], 0)


def test_expired_series_that_nobody_held_are_forgotten():
    quotes = [f"market_quote symbol=SPXW230912C0{n}000 ask=1 ask_qty=1" for n in range(4000, 4020)]
    story = "\n".join([TAKEN, *quotes, "16:01", *quotes])
    marks = folded(story)._marks
    assert {symbol.replace(" ", "") for symbol in (*marks._listed, *marks._expired)} == {CALL}


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(1, 10**12))))
def test_the_average_cost_lies_among_the_prices_paid(trades):
    holding = Holding()
    for qty, price in trades:
        holding.add(qty, price)
    prices = [price for _, price in trades]
    if holding.qty:
        assert min(prices) - len(trades) <= holding.cost / holding.qty <= max(prices) + len(trades)
    else:
        assert holding.cost == 0
