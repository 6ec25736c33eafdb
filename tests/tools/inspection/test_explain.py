"""Stories of orders, halts and trades."""

import pytest

from curbside.errors import InputError
from curbside.tools.inspection.explain.halt import explain_halt
from curbside.tools.inspection.explain.order import explain_order
from curbside.tools.inspection.explain.trade import explain_trade
from curbside.tools.inspection.words import time_of_day
from tests.tools.inspection.support import BUSY_DAY, SPREAD, at, recorded


def tells(explanation, *expected):
    """Each expected line is found within a step or the outcome, and in this order."""
    [story] = explanation.stories
    lines = [f"{time_of_day(step.ts)} [{step.rule}] {step.text}" for step in story.steps]
    left = iter([*lines, story.outcome])
    for wanted in expected:
        parts = wanted.split(" ... ")
        assert any(all(part in line for part in parts) for line in left), (wanted, lines)
    return "\n".join(lines)


async def test_an_rth_only_order_sleeps_through_curb(tmp_path):
    story = """
        2023-09-12 16:00 order A/a1 buy 5@1.00 tif=gtc
        quote MM 9@0.90 9@1.20 sessions=all
        16:20 order S/s1 sell 3@0.90 sessions=all
        16:25 order B/b1 buy 6@1.20 sessions=all
        16:30 order S/s2 sell 4@0.90 sessions=all
        17:10
    """
    async with recorded(tmp_path, story) as log:
        tells(
            await explain_order(log, "A", "a1"),
            "16:00:00 [5.32(a)] It rests in the book at 1.00, first in line",
            "16:15:00 [5.6(c)] ... RTH Only, so it sleeps through Curb",
            "16:20:00 [5.6(c)] Others trade 7 contracts within its limit by 16:30:00",
            "17:00:00 [5.1] ... SPXW is closed",
            "Nothing traded and 5 are open ... the best offer here was 1.20",
        )


async def test_a_series_that_cannot_open_says_why(tmp_path):
    story = """
        2023-09-12 09:26 order A/a1 buy 4@1.50
        order B/b1 sell 1@1.40
        09:31 quote MM 9@1.00 9@2.00
        09:32 quote MM 9@1.30 9@1.60
        09:40 cme_circuit_breaker product=ES
        09:41 halt root=SPXW officials=["Ames","Bell"] officer=Cole
    """
    async with recorded(tmp_path, story) as log:
        tells(
            await explain_order(log, "A", "a1"),
            "09:26:00 [5.31(b)] ... queuing for the RTH opening",
            "09:30:30 [5.31(e)(1)] ... no market maker or away market has an offer",
            "09:31:00 [5.31(e)(1)] ... (1.00 bid, 2.00 offered) is wider than 0.50",
            "09:32:00 [5.31(e)] It buys 1 ... in the opening auction",
            "09:41:00 [5.20(a)] ... halted by a desk halt",
        )


async def test_orders_that_others_traded_past(tmp_path):
    story = """
        2023-09-12 10:00 order F/first buy 3@1.00
        order A/second buy 5@1.00
        order A/stop buy 1@1.50 stop_price=1.40
        10:01 order S/s1 sell 4@1.00
        10:02 away_quote 5@0.90 5@1.10
        order A/adjusted buy 2@1.15
    """
    async with recorded(tmp_path, story) as log:
        tells(
            await explain_order(log, "A", "second"),
            "behind 3 that came earlier at its price",
            "10:01:00 [5.32(a)] Others trade 3 contracts ... ahead of it in time",
            "It buys 1 at 1.00 from S's order s1 ... leaving 4",
        )
        assert "Others" not in tells(await explain_order(log, "F", "first"), "which fills it")
        tells(await explain_order(log, "A", "stop"), "trade 4 contracts ... stop price of 1.40")
        tells(
            await explain_order(log, "A", "adjusted"),
            "The national market is 1.00 bid, 1.10 offered",
            "[5.32(b)] Its price is adjusted to 1.05",
        )


async def test_ids_are_reused_and_renamed(tmp_path):
    story = """
        2023-09-12 10:00 order A/x buy 1@1.01
        10:01 order A/x buy 2@1.00
        10:02 replace A/x price=1.02
        10:03 replace A/x qty=3 new_id=y
        10:04 order A/x buy 4@0.50
        10:05 cancel A/y
        10:06 cancel A/y
    """
    async with recorded(tmp_path, story) as log:
        every = await explain_order(log, "A", "x")
        renamed = await explain_order(log, "A", "y")
        assert (await explain_order(log, "A", "x", at("10:02:30"))).stories == renamed.stories
        with pytest.raises(InputError, match="no order 'y' by 2023-09-12 10:02:00"):
            await explain_order(log, "A", "y", at("10:02"))
    assert [story.outcome.split(".")[0] for story in every.stories] == [
        "It was rejected, and had no effect",
        "Nothing traded and 3 were cancelled",
        "Nothing traded and 4 are open as the log ends",
    ]
    assert every.stories[1] == renamed.stories[0]
    tells(
        renamed,
        "10:02:00 [5.4] A's request to replace x is rejected",
        "10:03:00 [5.32(e)] It is replaced, as y ... back of the queue",
        "10:06:00 ... cancel y is rejected (unknown_order)",
    )


async def test_an_id_in_constant_use_shows_its_latest(tmp_path):
    lines = "\n".join(f"2023-09-12 10:{n:02d} order A/x buy {n}@1.00 tif=ioc" for n in range(1, 14))
    async with recorded(tmp_path, lines) as log:
        found = await explain_order(log, "A", "x")
    assert found.earlier == 3
    assert [story.title.split()[4] for story in found.stories] == [str(n) for n in range(4, 14)]


async def test_complex_flex_and_corrected_orders(tmp_path):
    async with recorded(tmp_path, BUSY_DAY) as log:
        tells(
            await explain_order(log, "X", "x1"),
            "[5.33(a)] It came as sell 4 ... at -6.20. In canonical form that is buy 8 at 3.10",
            "It buys 3 strategies at a net 3.10",
            "A leg buys 3 SPXW231215C04500000 at 5.10",
            "A leg sells 3 SPXW231215C04600000 at 2.00",
            "[5.33(d)] Auction 1 exposes 5",
            "10:01:00.100 ... complex book ... Its legs cost 3.20",
            "3 traded and 5 were cancelled",
        )
        tells(
            await explain_order(log, "F", "f1"),
            "[4.21] It is a FLEX call on SPX: strike 4512.34",
            "[5.72(c)] It buys 5 at 50.00",
            "16:05:00 ... adjusted from 50.00 to 54.00 ... SPX closed at 4510.00",
        )
        tells(await explain_order(log, "R", "r1"), "hidden response to auction 2")
        tells(await explain_order(log, "B", "b2"), "Trade 4 is busted", "took back 1 contract")
        adjusted = tells(
            await explain_trade(log, 3),
            "MM quotes 5.00 bid, 5.20 offered",
            "B's order =b1 buys 2 at 5.20 from MM's quote",
            "[6.5(c)] B claims obvious error ... deadline of 10:17:00",
            "adjusted from 5.20 to 5.15",
            "The trade stands at 5.15",
        )
        assert "rejected" not in adjusted  # that claim was about the next trade
        tells(await explain_trade(log, 4), "busted", "is rejected (already_reviewed)", "not clear")
        tells(await explain_trade(log, 10**12 + 1), "in Curb with condition v")


async def test_a_complex_order_sleeps_while_its_strategy_trades(tmp_path):
    story = f"""
        2023-09-12 16:00 complex_order A/a1 buy 1@1.00 legs={SPREAD} tif=gtc coa=false
        16:20 complex_order B/b1 buy 2@0.90 legs={SPREAD} sessions=all coa=false
        complex_order S/s1 sell 2@0.90 legs={SPREAD} sessions=all coa=false
    """
    async with recorded(tmp_path, story) as log:
        tells(await explain_order(log, "A", "a1"), "trade 2 strategies ... sleeps through Curb")


HALTS = """
    2023-09-12 03:00 cme_limits product=ES low=4200 high=4800
    order A/a1 buy 1@1.00 sessions=all
    04:00 cme_quote product=ES ask=4200
    04:09:50 cme_quote product=ES bid=4200 ask=4200.25
    04:10:10 cme_quote product=ES ask=4200
    04:11 cme_quote product=ES bid=4201 ask=4201.25
    04:11:10 halt root=SPXW officials=["Ames","Bell"] officer=Cole
    04:15 resume root=SPXW officials=["Ames","Bell"] officer=Cole
    18:00 cme_limits product=ES low=4200 high=4800
    19:00 cme_quote product=ES ask=4200
    20:20
"""


async def test_a_halt_names_each_signal_that_moved_its_end(tmp_path):
    async with recorded(tmp_path, HALTS) as log:
        night = await explain_halt(log, "spxw", at("04:12"))
        latest = await explain_halt(log, "SPXW")
    tells(
        night,
        "04:00:00 [5.20(f)(2)] A CME quote in ES (no bid, 4200.00 offered) starts",
        "04:09:50 ... (4200.00 bid, 4200.25 offered) ... end back from 04:10:00 to 04:10:20",
        "04:10:10 ... cannot end until",
        "04:11:00 ... (4201.00 bid, 4201.25 offered) ... now 04:11:30",
        "04:11:10 [5.20(a)] ... Ames and Bell",
        "04:11:30 ... SPXW is still held by the desk halt",
        "04:15:00 [5.20(b)]",
        "04:15:00 [5.31(g)] SPXW opens in GTH by auction, in 1 of its 1 series",
        "The halt lasted 15m.",
    )
    assert night.stories[0].steps[0].input == 3
    tells(latest, "19:00:00 ... puts the future at its limit", "20:00:00 ... The clock", "in force")


async def test_what_cannot_be_explained_gets_a_remedy(tmp_path):
    async with recorded(tmp_path, HALTS) as log:
        for message, question in {
            "no order 'a2' in the log; its latest are 'a1'": lambda: explain_order(log, "A", "a2"),
            "these firms have: 'A'": lambda: explain_order(log, "a", "a1"),
            "before the log": lambda: explain_halt(log, "SPX", at("01:00")),
            "halts began 2023-09-12 04:00:00 and": lambda: explain_halt(log, "SPX", at("12:00")),
            "SPY is never halted": lambda: explain_halt(log, "SPY"),
            "unknown root": lambda: explain_halt(log, "ES"),
            "has no trades": lambda: explain_trade(log, 1),
        }.items():
            with pytest.raises(InputError, match=message):
                await question()
