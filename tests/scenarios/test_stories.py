from pathlib import Path

import pytest

from curbside.rulebook import reasons
from curbside_schemas.events import Restated
from curbside_schemas.inputs import ErrorRuling, NewOrder
from curbside_schemas.prices import DOLLAR
from tests.scenarios.runner import play
from tests.scenarios.story import parse_stories, read_stories

FILES = sorted((Path(__file__).parent / "stories").glob("*.story"))
STORIES = [story for path in FILES for story in read_stories(path)]


@pytest.mark.parametrize("story", STORIES, ids=lambda story: f"{story.topic}: {story.title}")
def test_story(story):
    play(story)


def test_every_reason_code_is_given_in_some_story():
    codes = {each.code for each in vars(reasons).values() if isinstance(each, reasons.Reason)}
    given = {
        line.fields.get("reason")
        for story in STORIES
        for step in story.steps
        for line in step.expected
        if line.type in ("rejected", "cancelled", "restated") and not line.mode
    }
    assert codes
    assert codes - given == set()


def random_refills(seed):
    text = f"""\
series SPXW231215C04500000
== Sixty refills
| seed = {seed}
2023-09-12 10:00 order A/a1 sell 9000@1.00 max_floor=10 replenish_range=2
  now bbo 0 10@1.00
"""
    exchange = play(*parse_stories(text, "refills.story"))
    for _ in range(60):
        exchange.submit(NewOrder(exchange.now, "B", "b1", "SPXW231215C04500000", "buy", 12, DOLLAR))
    return [event.shown for event in exchange.events if isinstance(event, Restated)]


def test_random_refills_cover_their_range_and_follow_the_seed():
    """A story gives exact sizes, so it cannot say this."""
    assert set(random_refills(1)) == {8, 9, 10, 11, 12}
    assert random_refills(1) == random_refills(1) != random_refills(2)


def test_trades_in_packed_reels_of_the_tape_are_reviewed_like_the_latest():
    """A story would have to list all 2,500 trades."""
    text = """\
series SPXW231215C04500000
== A long day
2023-09-12 10:00 order A/a1 sell 9000@1.00
  now bbo 0 9000@1.00
"""
    exchange = play(*parse_stories(text, "reels.story"))
    for _ in range(2500):
        exchange.submit(NewOrder(exchange.now, "B", "b1", "SPXW231215C04500000", "buy", 1, DOLLAR))
    assert len(exchange.matchers[0].machine.unit.writer.tape.reels) == 2
    exchange.submit(ErrorRuling(exchange.now, 1, "Desk", "adjust", price=2 * DOLLAR))
    for trade_id in (1000, 1001, 2000, 2001, 2500, 1000):
        exchange.submit(ErrorRuling(exchange.now, trade_id, "Desk", "bust"))
    *corrections, refusal = exchange.events[-7:]
    assert [(each.trade_id, each.position, each.volume, each.open) for each in corrections] == [
        (1, "first", 2500, 2 * DOLLAR),
        (1000, "other", 2499, 2 * DOLLAR),
        (1001, "other", 2498, 2 * DOLLAR),
        (2000, "other", 2497, 2 * DOLLAR),
        (2001, "other", 2496, 2 * DOLLAR),
        (2500, "last", 2495, 2 * DOLLAR),
    ]
    assert refusal.reason == "already_reviewed"
