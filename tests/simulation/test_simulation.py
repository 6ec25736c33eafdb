"""Crashes, takeovers, stale leaders, delays and redelivery, over many seeds.

To run one seed again: CURBSIDE_TEST_SEEDS=17:18 pytest tests/simulation
"""

import asyncio
import os
from collections import Counter

import pytest
import structlog

from curbside.log.sequencer import Sequencer
from curbside.tools.replay.verify import verify
from curbside_schemas import events
from curbside_schemas.frames import Stream
from curbside_schemas.times import SECOND
from tests.simulation.cluster import BREAKER_SECONDS, Cluster
from tests.simulation.shortcuts import shortcuts
from tests.simulation.virtual_time import VirtualTimeLoop

SEEDS = range(*map(int, os.environ.get("CURBSIDE_TEST_SEEDS", "0:100").split(":")))
FAULTS = {
    *("crash", "fenced", "delay", "failed read", "damaged snapshot", "aborted transaction"),
    *("half-sent batch", "redelivery", "lost acknowledgement", "lost answer", "recognised retry"),
    *("stale leader", "blind writer"),
}


@pytest.fixture(autouse=True)
def _quiet_logs():
    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger("critical"))
    yield
    structlog.reset_defaults()


async def read(log, topic, unit):
    """Events and the feed must hold no repeat at all, so this drops none."""
    return [r async for stored in log.entries(Stream(topic, unit)) for r in stored.frame.records]


async def check(cluster):
    log, every = cluster.log, []
    for unit in range(log.units):
        logged, feed = await read(log, "events", unit), await read(log, "marketdata", unit)
        for messages in (logged, feed):
            assert [message.seq for message in messages] == list(range(1, len(messages) + 1))
        assert [event.ts for event in logged] == sorted(event.ts for event in logged)
        every += logged
    cluster.witness.check(every)
    assert not any(checked.pending for checked in await verify(log))
    lockouts = {(e.firm, e.unit) for e in every if isinstance(e, events.Lockout)}
    assert lockouts == {(firm, unit) for firm in "AB" for unit in range(log.units)}
    check_cancels_found_their_orders(every)
    await check_the_halt(log, every)


def check_cancels_found_their_orders(every):
    ended = {}
    for event in every:
        if isinstance(event, events.Cancelled):
            ended[event.firm, event.id] = event.cause
        elif isinstance(event, events.Trade):
            ended[event.buy_firm, event.buy_id] = ended[event.sell_firm, event.sell_id] = (
                event.cause
            )
    for reject in (event for event in every if isinstance(event, events.Rejected)):
        assert reject.reason == "unknown_order"
        assert ended[reject.firm, reject.id] < reject.cause, "a cancel went to the wrong unit"


async def check_the_halt(log, every):
    sequencer, notices = Sequencer(), []
    async for stored in log.entries(Stream("signals", 0)):
        notices += [record.ts for record in sequencer.take(stored) if hasattr(record, "product")]
    statuses = [e for e in every if isinstance(e, events.Status) and e.root == "SPXW"]
    assert [status.state for status in statuses] == ["open", "halted", "open"]
    assert statuses[2].ts >= notices[0] + BREAKER_SECONDS * SECOND


def simulate(seed):
    async def main():
        cluster = Cluster(seed)
        async with asyncio.timeout(120):
            await cluster.run()
        await check(cluster)
        return cluster.log

    with shortcuts(), asyncio.Runner(loop_factory=VirtualTimeLoop) as runner:
        try:
            return runner.run(main())
        except BaseException as error:
            error.add_note(f"The seed was {seed}.")
            raise


@pytest.mark.parametrize("first", SEEDS[::50])
def test_nothing_is_lost_or_doubled(first):
    faults = Counter()
    seeds = range(first, min(first + 50, SEEDS.stop))
    for seed in seeds:
        faults += simulate(seed).faults
    if len(seeds) == 50:
        assert faults.keys() >= FAULTS, f"these never happened: {FAULTS - faults.keys()}"


def test_a_seed_repeats_exactly():
    assert simulate(1).frames == simulate(1).frames
