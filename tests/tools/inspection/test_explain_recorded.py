"""Why a resting order did or did not fill against a recorded market."""

import pytest

from curbside.errors import InputError
from curbside.tools.inspection.explain.order import explain_order
from curbside.tools.inspection.explain.trade import explain_trade
from tests.tools.inspection.support import recorded
from tests.tools.inspection.test_explain import tells

JOINS_THE_BID = """
    2023-09-12 10:00 market_quote 10@1.00 10@1.20
    10:01 order A/a1 buy 5@1.00
    10:02 market_trade 4@1.00
    10:03 market_trade 3@1.00
    10:04 market_trade 9@1.00 complex=true
    10:05 market_trade 5@1.00
    10:06 market_trade 1@0.95
    10:07 market_quote 10@0.80 1@0.90
    10:08
"""


async def test_an_order_that_joins_the_bid_is_told_what_was_ahead_of_it(tmp_path):
    async with recorded(tmp_path, JOINS_THE_BID) as log:
        tells(
            await explain_order(log, "A", "a1"),
            "10:01:00 ... behind 10 that came earlier ... The recorded market has 10 of those",
            "10:02:00 ... trades 7 contracts within its limit by 10:03:00 ... 6 to 10 ahead of it",
            "10:04:00 ... trades 9 contracts ... a complex trade fills no resting order",
            "10:05:00 ... trade of 5 at 1.00 is at its price, with 3 ahead of it",
            "10:05:00 ... It buys 2 at 1.00 from the recorded market",
            "10:06:00 ... trade of 1 at 0.95 is through its price",
            "10:07:00 ... A recorded offer of 1 at 0.90 reaches it",
            "10:07:00 ... The recorded offer is 0.90, but the 1 that members took stay taken",
            "4 traded and 1 is open",
        )


async def test_an_order_that_finds_the_offer_taken_is_told_so(tmp_path):
    story = """
        2023-09-12 10:00 market_quote 10@1.00 10@1.20
        order A/a1 buy 10@1.20
        10:01 market_quote 10@1.00 10@1.20
        order B/b1 buy 1@1.20 tif=ioc
    """
    async with recorded(tmp_path, story) as log:
        tells(await explain_order(log, "B", "b1"), "the 10 that members took", "1 is cancelled")


async def test_a_share_that_rounds_to_nothing_and_an_order_that_sleeps(tmp_path):
    story = """
        | roots.SPXW.allocation = "pro_rata"
        2023-09-12 16:00 market_quote 100@1.00 10@1.20
        order A/a1 buy 1@1.00 tif=gtc
        16:01 market_trade 3@1.00
        16:20 market_trade 2@0.50
    """
    async with recorded(tmp_path, story) as log:
        tells(
            await explain_order(log, "A", "a1"),
            "16:01:00 ... share rounds to nothing, with 100 ahead of it or sharing pro rata",
            "16:20:00 ... trades 2 contracts ... sleeps through Curb",
        )


async def test_a_fill_names_the_record_that_caused_it_and_a_print_is_no_members_trade(tmp_path):
    async with recorded(tmp_path, JOINS_THE_BID) as log:
        tells(
            await explain_trade(log, 4),
            "There is a recorded trade of 5 SPXW231215C04500000 at 1.00",
            "A's order a1 buys 2 at 1.00 from the recorded market",
        )
        with pytest.raises(InputError, match=r"trade 1 is a recorded one, of 4 .* at 1\.00"):
            await explain_trade(log, 1)
