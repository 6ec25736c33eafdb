"""A trade date's trades by firm."""

import csv
import io
from datetime import date

import pytest

from curbside.errors import InputError
from curbside.tools.reports.clearing import FirmTotals, clearing_report
from curbside_schemas.prices import DOLLAR
from tests.tools.inspection.support import BUSY_DAY, recorded


def from_csv(report, *columns):
    report.write_csv(file := io.BytesIO())
    rows = csv.DictReader(io.StringIO(file.getvalue().decode(), newline=""))
    return [tuple(row[column] for column in columns) for row in rows]


async def test_corrections_are_applied_and_marked(tmp_path):
    async with recorded(tmp_path, BUSY_DAY) as log:
        async with clearing_report(log) as report:
            firms = {totals.firm: totals for totals in report.firms}
        async with clearing_report(log, firm="B") as report:
            lines = from_csv(report, "id", "side", "price", "premium", "status", "traded_price")
    assert firms["B"] == FirmTotals("B", 2, 2, 7, 1030 * DOLLAR, 700 * DOLLAR, -330 * DOLLAR, 1, 1)
    assert firms["F"].paid == (5 * 5400 + 9020) * DOLLAR
    assert sum(totals.net_premium for totals in firms.values()) == 0
    assert sum(totals.bought - totals.sold for totals in firms.values()) == 0
    assert lines == [
        ("'=b1", "buy", "5.15", "-1030.00", "adjusted", "5.20"),
        ("b2", "buy", "5.20", "0.00", "busted", "5.20"),
        ("v2", "sell", "1.00", "700.00", "stands", "1.00"),
    ]


async def test_a_percentage_has_no_premium_before_the_close(tmp_path):
    story = BUSY_DAY[: BUSY_DAY.index("16:05")]
    async with recorded(tmp_path, story) as log, clearing_report(log, firm="F") as report:
        assert from_csv(report, "premium") == [("-25000.00",), ("",)]


async def test_curb_belongs_to_its_day_and_a_holiday_to_the_next(tmp_path):
    story = """
        2023-09-01 16:00 order A/a buy 99@1.00 sessions=all tif=gtc
        16:30 order S/curb sell 1@1.00 sessions=all
        2023-09-03 21:00 order S/sunday sell 2@1.00 sessions=all
        2023-09-04 10:00 order S/holiday sell 3@1.00 sessions=all
        2023-09-05 10:00 order S/rth sell 4@1.00
        order A/self sell 5@1.00
    """
    async with recorded(tmp_path, story) as log:
        async with clearing_report(log, firm="S") as friday:
            assert from_csv(friday, "trade_date", "id") == [("2023-09-01", "curb")]
        async with clearing_report(log, date(2023, 9, 5)) as tuesday:
            assert [id for (id,) in from_csv(tuesday, "id")][-3:] == ["sunday", "holiday", "rth"]
            assert [(t.bought, t.sold) for t in tuesday.firms] == [(14, 5), (0, 9)]
        for message, options in {
            "2023-09-04 is not a trade date": {"trade_date": date(2023, 9, 4)},
            "these have: 'A', 'S'": {"firm": "s"},
        }.items():
            with pytest.raises(InputError, match=message):
                async with clearing_report(log, **options):
                    pass
