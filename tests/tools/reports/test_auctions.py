"""Paired orders and FLEX strategies, in exports, positions, clearing, history and FIX."""

from curbside.gateway.fix.blotter import Blotter
from curbside.gateway.fix.execution_reports import report_of
from curbside.gateway.fix.tags import Tag
from curbside.history.rows import Ledger
from curbside.tools.reports.clearing import clearing_report
from curbside.tools.reports.rows import order_rows
from curbside_schemas.prices import DOLLAR
from tests.outlets.played import played
from tests.tools.inspection.support import AIM, FLEX_SPREAD, SPREAD, contras, recorded
from tests.tools.reports.support import positions_of

DAY = f"""    | firms.R.risk = [{{counter = "count", limit = 1, underlying = "SPX"}}]{AIM}
    paired_order firm=AGNT id=a2 kind=aim side=buy qty=5 price=1.00 legs={SPREAD} {contras(4)}
    10:01 order R/r0 buy 1@0.50
    {FLEX_SPREAD}
    auction_response R/r1 2 2@20.00
    10:02 order R/r2 buy 1@0.50
"""
ACCEPTED = {
    ("AGNT", "a1"): (10, None),
    ("CNTR", "c1"): (5, "auction_over"),
    ("RESP", "r1"): (2, None),
    ("CUST", "s1"): (3, None),
    ("R", "r0"): (0, "risk_limit"),
    ("F", "f1"): (2, None),
    ("R", "r1"): (2, None),
}


async def test_exported_orders_and_clearing(tmp_path):
    async with recorded(tmp_path, DAY) as log:
        rows = {(row.firm, row.id): row async for row in order_rows(log)}
        async with clearing_report(log) as report:
            net = {totals.firm: totals.net_premium // DOLLAR for totals in report.firms}
    refused = {("AGNT", "a2"): (0, "unbalanced_cross"), ("R", "r2"): (0, "locked_out")}
    assert {key: (row.filled, row.reason) for key, row in rows.items()} == ACCEPTED | refused
    assert rows["AGNT", "a2"].symbol == SPREAD
    assert net == {"AGNT": -1090, "CNTR": 550, "CUST": 330, "RESP": 210, "F": -4000, "R": 4000}


async def test_a_flex_strategy_is_a_position_in_each_leg(tmp_path):
    assert await positions_of(tmp_path, DAY, "symbol qty mark", firm="F") == [
        *("4SPX  240313C04500000 2 50.00", "4SPX  240313C04600000 -2 30.00"),
    ]


def test_historys_rows():
    rows = Ledger([], [], []).fold(played(DAY).events)
    assert {(x.firm, x.id): (x.filled, x.cancel_reason) for x in rows.orders.values()} == ACCEPTED
    assert [(x.root, x.condition) for x in rows.trades] == [("SPXW", "a")] * 3 + [("SPX", "g")] * 2


def test_fix_reports_every_order_to_its_end():
    blotter, reports = Blotter(), {}
    for event in played(DAY).events:
        for order in blotter.apply(event):
            values = report_of(event, order, {}, None).values
            reports.setdefault((order.firm, order.id), []).append(values)
    assert not blotter.orders
    assert [x[Tag.ExecType] for x in reports["CNTR", "c1"]] == ["0", "1", "4"]
    assert [x[Tag.TradeLiquidityIndicator] for x in reports["AGNT", "a1"][1:]] == ["R"] * 3
    assert [(x[Tag.MultilegReportingType], x[Tag.LastPx]) for x in reports["F", "f1"][1:]] == [
        *(("3", "20.00"), ("2", "50.00"), ("2", "30.00")),
    ]
    assert reports["CNTR", "c1"][-1][Tag.Text].startswith("N: ")
    assert reports["R", "r0"][-1][Tag.Text].startswith("s: ")
