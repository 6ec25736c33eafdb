"""A log's inputs under other settings."""

import asyncio

import pytest
import structlog

from curbside.rulebook.config import make_rulebook
from curbside.rulebook.editions import Rulebook
from curbside.tools.inspection.difference import difference, laid_over
from curbside.tools.inspection.explain.order import explain_order
from curbside.tools.inspection.recording import Recording
from curbside.tools.reports.logged_positions import positions_report
from curbside.tools.reports.rows import trade_rows
from curbside_schemas import events
from curbside_schemas.times import MINUTE
from tests.simulation.cluster import Cluster
from tests.simulation.virtual_time import VirtualTimeLoop
from tests.tools.inspection.support import BUSY_DAY, at, recorded


async def diff(log, settings=None, as_of=None):
    given = None if settings is None else make_rulebook(settings)
    return await difference(log, laid_over(Rulebook(log.start.layers), given, as_of))


def changes(found):
    return {(m.name, m.of): (m.logged, m.changed) for m in found.measures if m.logged != m.changed}


@pytest.mark.parametrize("settings", [None, {"units": 1}, {"unit_of": {"SPX": 1, "VIX": 0}}])
async def test_numbering_is_no_difference(tmp_path, settings):
    """Moving SPX renumbers the trades and auctions that claims and responses name."""
    async with recorded(tmp_path, BUSY_DAY) as log:
        found = await diff(log, settings)
    assert (found.first, changes(found)) == (None, {})
    assert found.inputs == 19


async def test_the_first_difference_and_the_totals(tmp_path):
    story = """
        | halts.circuit_breaker = "3m"
        2023-09-12 03:00 order A/a1 buy 5@1.00 sessions=all
        order B/b1 buy 5@1.00 sessions=all
        03:01 order S/s1 sell 4@1.00 sessions=all
        04:00 cme_circuit_breaker product=ES
        04:04 order S/s2 sell 1@1.00 sessions=all tif=ioc
        16:20 order S/s3 sell 2@1.00 sessions=all
    """
    async with recorded(tmp_path, story) as log:
        shared = await diff(log, {"roots": {"SPXW": {"allocation": "pro_rata"}}})
        longer = await diff(log, {"halts": {"circuit_breaker": "5m"}})
        older = await diff(log, as_of="2022-01-03")
        edgx = await diff(log, {"rulebook": "edgx"})
    assert (shared.first.ts, shared.first.input.id) == (at("03:01"), "s1")
    assert [(trade.buy_firm, trade.qty) for trade in shared.first.changed] == [("A", 2), ("B", 2)]
    assert not any(name in ("contracts", "halted_ns") for name, _ in changes(shared))
    assert {type(event) for event in longer.first.changed} == {events.HaltDeclared}
    assert changes(longer)["halted_ns", None] == (3 * MINUTE, 5 * MINUTE)
    assert changes(longer)["rejects", "not_open"] == (0, 1)
    assert changes(longer)["contracts", None] == (7, 6)
    assert changes(older)["contracts", "curb"] == (2, 0)
    assert changes(edgx)["contracts", "gth"] == (5, 0)


async def test_a_claim_finds_a_trade_that_the_clock_has_just_made(tmp_path):
    story = """
        2023-09-12 09:26 quote MM 9@1.00 9@1.20
        order A/a1 buy 1@1.20
        09:35 error_ruling 1 official=Desk action=bust
    """
    async with recorded(tmp_path, story) as log:
        assert (await diff(log)).first is None


@pytest.mark.parametrize("seed", range(6))
def test_a_live_log_with_crashes_does_not_differ_from_itself(seed):
    async def run():
        await (cluster := Cluster(seed)).run()
        log = await Recording.of(cluster.log)
        traded = {trade.buy_firm async for trade in trade_rows(log)}
        totals = (await positions_report(log)).totals()
        assert traded <= totals.keys()
        assert sum(sums["pnl"] for sums in totals.values()) == 0
        return await diff(log), await explain_order(log, "A", "o0"), len(cluster.answers)

    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger("critical"))
    try:
        with asyncio.Runner(loop_factory=VirtualTimeLoop) as runner:
            found, explained, sent = runner.run(run())
    finally:
        structlog.reset_defaults()
    assert (found.first, found.inputs, found.measures[0].logged) == (None, sent, 20)
    assert explained.stories[0].steps[0].text.startswith("It is accepted")
