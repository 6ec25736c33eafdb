"""The stories again, on the live services, with lag, jumps of the clock and restarts.

A seed picks a story and its faults. To run one again:
CURBSIDE_TEST_SEEDS=17:18 pytest tests/simulation/test_live_stories.py
"""

import os
from itertools import zip_longest

import msgspec
import pytest
from msgspec.structs import replace

from curbside.gateway import service
from curbside.gateway.http.clock import Clock
from curbside.gateway.log_setup import LogSetup
from curbside_schemas.events import IndexPublished, Trade
from curbside_schemas.times import parse_time
from tests.scenarios.runner import _record, _rulebook, play
from tests.scenarios.story import parse_stories
from tests.scenarios.test_stories import STORIES
from tests.simulation.shortcuts import shortcuts
from tests.simulation.stage import Stage, on_virtual_time

SEEDS = range(*map(int, os.environ.get("CURBSIDE_TEST_SEEDS", f"0:{len(STORIES)}").split(":")))

(QUEUED_IN_A_HALT,) = parse_stories(
    """\
series SPXW231215C04500000
== An order queues in a Level 1 halt
2023-09-12 11:00 quote MM 9@20.00 9@20.50
market_decline level=1
order B/b1 buy 3@20.50
16:20
  11:15 trade B/b1 MM 3@20.50
  16:15 cancelled MM 9 day_ended 5.6(d)
  16:15 cancelled MM 6 day_ended 5.6(d)
""",
    "halt.story",
)


async def perform(story, seed):
    rulebook = _rulebook(msgspec.json.encode(story.config))
    async with Stage(rulebook, parse_time(story.steps[0].time), seed) as stage:
        stage.log.fault_rate = stage.random.choice([0, 0.01, 0.04])
        for time, records in batches(story):
            if (ts := parse_time(time)) > stage.now:
                await pass_time(stage, ts)
            if records:
                await stage.let_timetable_arrive()
                await stage.let_signals_arrive()
                await make_trouble(stage, 0.1, stage.names)
                await stage.send(*records)
        await stage.let_signals_arrive()
        return await stage.finish()


def batches(story):
    """A partial quote goes with the rest of its update, as a recording's player sends it."""
    records = []
    for step, following in zip_longest(story.steps, story.steps[1:]):
        records += [_record(step)] if step.type else []
        if not (step.fields.get("partial") and following and following.time == step.time):
            yield step.time, records
            records = []


async def pass_time(stage, to):
    way = stage.random.choice([stage.jump, stage.jump, stage.wait, stage.race])
    if way != stage.jump:  # a jump must see to this itself
        await stage.let_signals_arrive()
    await make_trouble(stage, 0.4, ["halts", "halts", "scheduler", *stage.names])
    await way(to)


async def make_trouble(stage, chance, names):
    if stage.random.random() < chance:
        await stage.restart_later(stage.random.choice(names), stage.random.uniform(0, 3))


def comparable(events):
    """Each change of the clock takes an input's number, so causes differ.

    Live, an index value reaches the journal just ahead of the halt that it causes.
    """
    ordered = sorted(events, key=lambda e: (e.unit, isinstance(e, IndexPublished), e.seq))
    return [replace(e, seq=0, cause=bool(e.cause)) for e in ordered]


def live_and_replayed(story, seed):
    with shortcuts():
        replayed = play(story).events
    return comparable(on_virtual_time(perform(story, seed))), comparable(replayed)


@pytest.mark.parametrize("first", SEEDS[::50])
def test_live_events_are_the_replayed_ones(first):
    for seed in range(first, min(first + 50, SEEDS.stop)):
        story = STORIES[seed % len(STORIES)]
        try:
            live, replayed = live_and_replayed(story, seed)
            assert live == replayed
        except BaseException as error:
            error.add_note(f"The seed was {seed}, and the story {story.topic}: {story.title}.")
            raise


def fills_differ(seed):
    runs = live_and_replayed(QUEUED_IN_A_HALT, seed)
    live, replayed = ([(e.ts, e.qty) for e in run if isinstance(e, Trade)] for run in runs)
    return live != replayed


def test_it_catches_a_halt_that_ends_at_the_wrong_time(monkeypatch):
    """With no horizons and no outlooks, every record takes its append time."""
    assert not any(map(fills_differ, range(4)))
    first_records = LogSetup.first_records

    def first_records_as_released(*args):
        clock, start = first_records(*args)
        return [replace(clock, horizons=False), replace(start, outlooks=False)]

    def as_released(make_clock):
        return lambda *args: replace(make_clock(*args), horizons=False)

    monkeypatch.setattr(LogSetup, "first_records", first_records_as_released)
    monkeypatch.setattr(Clock, "_new_clock", as_released(Clock._new_clock))
    monkeypatch.setattr(service, "with_horizons", as_released(service.with_horizons))
    assert all(map(fills_differ, range(4)))
