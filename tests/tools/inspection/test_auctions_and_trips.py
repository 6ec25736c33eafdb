"""Paired auctions, waiting orders, claims and risk trips in `explain`, `inspect` and `diff`."""

import io

from curbside.cli.summary import print_summary
from curbside.rulebook.config import make_rulebook
from curbside.tools.inspection.difference import difference
from curbside.tools.inspection.explain.order import explain_order
from curbside.tools.inspection.explain.trade import explain_trade
from curbside.tools.inspection.instant import instant
from curbside.tools.inspection.lockouts import LockoutView
from curbside.tools.inspection.tally import Measure
from curbside.tools.replay.summary import Summary
from tests.outlets.played import played
from tests.tools.inspection.support import AIM, CALL, FLEX_SPREAD, SPREAD, at, contras, recorded
from tests.tools.inspection.test_explain import tells

TRIP = """
    | firms.A.risk = [{counter = "volume", limit = 5, underlying = "SPX"}]
    2023-09-12 10:00 order A/a1 sell 3@1.00
    order A/a2 sell 9@1.05
    10:01 order B/b1 buy 5@1.05
    10:02 order A/a3 sell 1@1.00
    order A/v1 sell 1@1.00 symbol=VIX231220C00020000
    10:03 risk_reset firm=A
    10:04 kill_switch firm=A
    order A/a4 sell 1@1.00
"""


async def test_each_party_to_an_aim_and_its_trades(tmp_path):
    story = AIM.replace("10:00:01", "auction_response LATE/r2 1 4@1.10\n    10:00:01")
    story = story.replace("2@1.05", "7@1.05")
    async with recorded(tmp_path, story) as log:
        tells(
            await explain_order(log, "AGNT", "a1"),
            "[5.37] It is the agency order of a pair for AIM, stopped at 1.10 by CNTR's order c1",
            "[5.37] Auction 1 exposes 10 for responses until 10:00:00.100 ... stop price is shown",
            "10:00:00.100 [5.37] It buys 7 at 1.05 from RESP's order r1 in AIM auction 1 (trade 1)",
            "Auction 1 ends, with 10 traded",
            "10 traded.",
        )
        tells(
            await explain_order(log, "CNTR", "c1"),
            "[5.37] It is a contra order for AIM, and stops AGNT's order a1 at 1.10",
            "Auction 1 exposes 10",
            "[5.37] Others trade 3 contracts within its limit ... best price first",
            "10 are cancelled",
            "Nothing traded and 10 were cancelled.",
        )
        tells(
            await explain_order(log, "LATE", "r2"),
            "[5.37] It is a hidden response to auction 1, the AIM auction of an order to buy 10",
            "Auction 1 ends, with 10 traded",
        )
        tells(await explain_order(log, "CUST", "s1"), "It sells 3 at 1.10 ... in AIM auction 1")
        tells(
            await explain_trade(log, 1),
            "AGNT's order a1 is accepted",
            "[5.37] Auction 1 exposes 10",
            "[5.37] ... buys 7 at 1.05 from RESP's order r1, in AIM auction 1 ... condition a",
        )


async def test_a_cross_of_two_customers_and_a_refused_pair(tmp_path):
    pair = f"paired_order firm=AGNT kind=aim side=buy qty=5 symbol={CALL} capacity=C"
    customer = contras(5).replace("}", ',"capacity":"C"}')
    story = f"""
        2023-09-12 10:00 quote MM 10@1.00 10@1.20
        {pair} id=a1 price=1.10 {customer}
        {pair} id=a2 price=1.30 {contras(5)}
    """
    async with recorded(tmp_path, story) as log:
        tells(await explain_trade(log, 1), "[5.37] ... cross of two Priority Customers")
        tells(
            await explain_order(log, "AGNT", "a2"),
            f"AGNT's order a2 to buy 5 {CALL} by AIM at 1.30 is rejected (bad_stop)",
        )


async def test_inspect_shows_an_auctions_orders_in_their_series(tmp_path):
    async with recorded(tmp_path, AIM) as log:
        state = await instant(log, at("10:00:00.05"), root="SPXW", symbol=CALL)
    assert [(top.booked, top.waiting) for top in state.series] == [(3, 3)]
    in_auction = [order.id for order in state.book.orders if order.standing == "auction"]
    assert in_auction == ["a1", "r1", "c1"]
    assert state.book.synthetic_bid is None


async def test_a_flex_strategy(tmp_path):
    story = f"2023-09-12 10:00 {FLEX_SPREAD}\nauction_response R/r1 1 2@20.00\n10:01"
    async with recorded(tmp_path, story) as log:
        tells(
            await explain_order(log, "F", "f1"),
            "Leg 1, to buy 2 at 50.00, is a FLEX call on SPX: strike 4500.00",
            "Leg 2, to sell 2 at 30.00, is a FLEX call on SPX: strike 4600.00",
            "It buys 2 strategies at a net 20.00",
            "[5.72(c)] A leg sells 2 4SPX240313C04600000 at 30.00",
        )
        [top] = (await instant(log, at("10:00:01"), root="SPX")).series
        book = (await instant(log, at("10:00:01"), symbol=top.symbol)).book
    assert [order.id for order in book.orders] == ["f1", "r1"]


async def test_a_dac_order_waits_for_rth(tmp_path):
    terms = "root=SPX expiry=2024-03-13 right=call strike=4500 dac_delta=0.40"
    story = (
        f"2023-09-12 08:00 flex_order F/f1 buy 5@50 {terms}\n09:30:05 index_value SPX 4500\n09:31"
    )
    async with recorded(tmp_path, story) as log:
        tells(
            await explain_order(log, "F", "f1"),
            "08:00:00 [5.6(c)] It waits: it is a DAC order, so its auction starts when FLEX opens",
            "09:30:05 [5.72(c)] Auction 1 exposes 5",
        )


async def test_an_order_sleeps_while_its_feature_is_switched_off(tmp_path):
    story = f"""
        | roots.SPXW.curb.disabled = ["reserve"]
        2023-09-12 16:00 order A/a1 buy 9@1.00 max_floor=2 sessions=all
        complex_order A/x1 buy 9@0.50 legs={SPREAD} max_floor=2 sessions=all coa=false
        16:20
    """
    async with recorded(tmp_path, story) as log:
        for id in ("a1", "x1"):
            tells(
                await explain_order(log, "A", id),
                "16:15:00 [5.6(a)] ... Reserve is switched off in Curb, so it sleeps",
            )
        [order] = (await instant(log, at("16:01"), symbol=SPREAD)).book.orders
    assert (order.leaves, order.shown) == (9, 2)


async def test_a_trade_has_several_claims(tmp_path):
    story = """
        2023-09-12 10:00 order A/a1 sell 1@1.00
        order B/b1 buy 1@1.00
        error_claim A 1 obvious
        error_claim B 1 obvious
        error_claim B 1 catastrophic
        10:01 error_ruling 1 stand official=Ann claimant=A
    """
    async with recorded(tmp_path, story) as log:
        tells(await explain_trade(log, 1), "Ann denies A's claim", "2 claims await the desk")


async def test_a_trip_names_its_limit_and_its_trade(tmp_path):
    trip = "10:01:00 [5.34(c)] Trade 2, of 2 SPXW231215C04500000 at 1.05, trips A's volume limit"
    async with recorded(tmp_path, TRIP) as log:
        tells(await explain_order(log, "A", "a2"), f"{trip} ... limit is 5", "7 are cancelled")
        tells(await explain_order(log, "A", "a3"), trip, "10:02:00 ... is rejected (locked_out)")
        tells(await explain_trade(log, 2), trip)
        assert "trips" not in tells(await explain_order(log, "A", "a4"), "(locked_out)")
        assert "trips" not in tells(await explain_trade(log, 1))
        assert (await instant(log, at("10:02"))).lockouts == [
            LockoutView("A", "SPX", 0, "risk_limit")
        ]
        assert (await instant(log, None)).lockouts == [LockoutView("A", None, 0, "firm")]
        found = await difference(log, make_rulebook({}))
    assert Measure("risk_trips", "A", 1, 0) in found.measures
    assert "RiskTripped" in [type(event).__name__ for event in found.first.logged]


def test_the_summary_counts_auctions_and_trips():
    summary, limit = Summary(), '    | firms.CUST.risk = [{counter = "count", limit = 1}]'
    summary.add(played(limit + AIM).events)
    summary.ends = summary.starts
    print_summary(out := io.StringIO(), summary)
    rows = [line.split() for line in out.getvalue().splitlines()]
    assert ["AIM", "1", "1"] in rows
    assert ["CUST", "all", "count", "1"] in rows
