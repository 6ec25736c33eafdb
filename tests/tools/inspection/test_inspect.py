"""The state at an instant."""

from decimal import Decimal

import pytest

from curbside.errors import InputError
from curbside.log.sqlite.log import SqliteLog
from curbside.tools.inspection.instant import instant
from curbside.tools.inspection.replica import Replica
from curbside.tools.inspection.views import LiveViews
from curbside_schemas.times import format_time
from tests.tools.inspection.support import CALL, HIGH_CALL, SPREAD, at, reading, record, recorded

NIGHT = f"""
    | units = 2
    2023-09-12 03:00 quote MM 10@1.00 10@1.20 sessions=all
    order A/day buy 5@1.10
    order A/all buy 4@1.00 sessions=all max_floor=1
    order A/vix buy 1@1.00 sessions=all symbol=VIX231220C00020000
    complex_order A/spread buy 2@-0.50 legs={SPREAD} sessions=all coa=false
    04:00 cme_circuit_breaker product=ES
    04:01 order B/late sell 3@1.20 sessions=all
"""


def standings(state):
    return [(order.id, order.standing) for order in state.book.orders]


async def test_a_book_has_every_order_up_to_and_including_the_instant(tmp_path):
    async with recorded(tmp_path, NIGHT) as log:
        before = await instant(log, at("03:59:59.999999999"), symbol=CALL.lower())
        halted = await instant(log, at("04:00"), symbol=CALL)
        end = await instant(log, None, symbol=CALL)
    assert standings(before) == [
        *(("day", "dormant"), (None, "booked"), ("all", "booked"), (None, "booked")),
    ]
    assert (before.book.orders[2].leaves, before.book.orders[2].shown) == (4, 1)
    assert (before.roots[0].state, before.roots[0].halts) == ("open", [])
    assert standings(halted) == [(id, s.replace("booked", "queued")) for id, s in standings(before)]
    assert halted.book.why_not_open == "SPXW is halted by a CME circuit breaker"
    assert halted.roots[0].halts[0].earliest_end == format_time(at("04:02"))
    assert (end.at, end.projected) == (format_time(at("04:01")), False)
    assert standings(end)[-1] == ("late", "queued")


async def test_past_the_end_the_clock_ends_halts_and_days(tmp_path):
    async with recorded(tmp_path, NIGHT) as log:
        reopened = await instant(log, at("04:02"), symbol=CALL)
        friday = await instant(log, at("16:30", "2023-09-15"), symbol=CALL)
    assert reopened.projected and reopened.book.open and not reopened.roots[0].halts
    assert (str(friday.roots[0].trade_date), friday.roots[0].session) == ("2023-09-15", "curb")
    assert friday.book.orders == []


async def test_snapshots_change_nothing(tmp_path):
    """The VIX unit's snapshot is stamped 04:01, though its last record is from 04:00."""
    url, times = await record(tmp_path, NIGHT), [at("03:30"), at("04:00:30"), None, at("05:00")]
    async with reading(url) as log:
        with_them = [await instant(log, ts, "VIX", CALL) for ts in times]
    async with SqliteLog(tmp_path / "log", None) as raw:
        assert raw.db.execute("DELETE FROM snapshots").rowcount
    async with reading(url) as log:
        assert [await instant(log, ts, "VIX", CALL) for ts in times] == with_them


async def test_a_strategy_is_found_however_it_is_typed(tmp_path):
    async with recorded(tmp_path, NIGHT) as log:
        state = await instant(log, at("03:30"), "spxw", f"2*{HIGH_CALL}, -2*{CALL}")
    assert state.book.symbol == SPREAD
    assert [(o.id, o.price, o.standing) for o in state.book.orders] == [
        ("spread", Decimal("-0.50"), "booked")
    ]
    assert [(top.bid, top.booked, top.waiting) for top in state.series] == [
        *((1, 3, 1), (None, 0, 0), (Decimal("-0.50"), 1, 0)),
    ]


async def test_open_orders_include_complex_flex_and_responses(tmp_path):
    story = f"""
        2023-09-12 10:00 order A/simple buy 1@1.00
        complex_order A/complex buy 2@0.50 legs={SPREAD} coa=false
        flex_order A/flex buy 3@50 root=SPX expiry=2024-03-13 right=call strike=4512.34
        auction_response A/response 1 4@51
    """
    async with recorded(tmp_path, story) as log:
        orders = await LiveViews(replica := Replica(log.log)).open_orders("A", 0, 10)
        await replica.aclose()
        flex = await instant(log, None, symbol="4SPX240313C04512340")
    assert [(o.id, o.leaves, o.shown, o.standing) for o in orders] == [
        *(("simple", 1, 1, "booked"), ("complex", 2, 2, "booked")),
        *(("flex", 3, 0, "auction"), ("response", 4, 0, "auction")),
    ]
    assert flex.book.orders == orders[2:]


async def test_what_cannot_be_shown_gets_a_remedy(tmp_path):
    cases = {
        "before the log, which runs from 2023-09-12 03:00:00": {"at": at("02:59")},
        "over 7 days after": {"at": at("10:00", "2024-01-01")},
        "the roots are SPX, SPXW": {"root": "SPZ"},
        "is not a symbol": {"symbol": "SPX"},
        "is not listed": {"symbol": "SPXW231215C09900000"},
        "is not a leg": {"symbol": f"0*{CALL}"},
        "two or more different series": {"symbol": f"1*{CALL},-1*{CALL}"},
        "not in an auction": {"symbol": "4SPX240313C04512340"},
    }
    async with recorded(tmp_path, NIGHT) as log:
        for message, options in cases.items():
            with pytest.raises(InputError, match=message):
                await instant(log, **{"at": None} | options)
