"""A story that is wrong must fail, or the others prove nothing."""

import pytest

from tests.scenarios.runner import play
from tests.scenarios.story import StoryError, parse_stories

TRUE_STORY = """\
series SPXW231215C04500000
| roots.SPXW.allocation = "price_time"
let NICKEL = 1.05

== A sweep, a reject and an expiry
2023-09-12 10:00 order A/a1 sell 5@1.00
order A/a2 sell 5@$NICKEL
order B/b1 buy 7@1.05
  trade B/b1 A/a1 5@1.00
  trade B/b1 A/a2 2@1.05
  feed trade 2@1.05 condition=I
  now bbo 0 3@1.05
order B/b2 buy 1@1.01
  rejected B/b2 off_tick 5.4
  no accepted B/b2
16:30
  16:15 cancelled A/a2 3 day_ended 5.6(d)
  now status open curb
"""
FIRST, SECOND = "  trade B/b1 A/a1 5@1.00\n", "  trade B/b1 A/a2 2@1.05\n"


def play_with(old, new):
    assert old in TRUE_STORY
    (story,) = parse_stories(TRUE_STORY.replace(old, new), "example.story")
    play(story)


def test_the_true_story_passes():
    play_with("", "")


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("A/a2 2@1.05", "A/a2 3@1.05", ":10: .* did not happen"),
        ("A/a2 2@1.05", "A/a2 2@1.00", ":10: .* did not happen"),
        (FIRST + SECOND, SECOND + FIRST, ":10: .* not in this order"),
        (FIRST, FIRST + FIRST, ":10: .* did not happen"),
        (SECOND, "", ":8: .* does not list"),
        ("  rejected B/b2 off_tick 5.4\n", "", ":13: .* does not list"),
        ("  16:15 cancelled A/a2 3 day_ended 5.6(d)\n", "", ":16: .* does not list"),
        ("off_tick 5.4", "off_tick 5.3", ":14: .* did not happen"),
        ("off_tick 5.4", "off_tick -", ":14: .* did not happen"),
        ("  16:15 cancelled", "  cancelled", ":17: .* not then"),
        ("  16:15 cancelled", "  16:16 cancelled", ":17: .* not then"),
        ("condition=I", "condition=v", ":11: .* did not happen"),
        ("now bbo 0 3@1.05", "now bbo 0 5@1.00", ":12: .* not how things stand"),
        ("open curb", "open rth", ":18: .* not how things stand"),
        ("no accepted", "no rejected", ":15: .* contradicted"),
        ('allocation = "price_time"', 'ticks = "0.01"', ":14: .* did not happen"),
    ],
)
def test_a_wrong_expectation_fails_and_names_its_line(old, new, complaint):
    with pytest.raises(AssertionError, match=f"example.story{complaint}"):
        play_with(old, new)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("no accepted B/b2", "no acepted", "there is no type acepted"),
        ("no accepted B/b2", "no accepted frim=B", "accepted has no field frim"),
        ("off_tick 5.4", "off_tick", "give the reason code and the rule"),
        ("off_tick 5.4", "off_tick 5.4 text=Sorry", "wording may change"),
        ("buy 1@1.01", "buy 1@1.01 gtc", "write gtc as key=value"),
        ("buy 1@1.01", "hold 1@1.01", "hold"),
        ("$NICKEL", "$DIME", "no `let` defines 'DIME'"),
        ("16:30", "09:00", "time cannot run backwards"),
        ("2023-09-12 10:00 ", "", "the first input needs a time"),
        ("== A sweep", "== Empty\n== A sweep", "'Empty' expects nothing"),
    ],
)
def test_a_story_that_cannot_be_read_says_why(old, new, complaint):
    with pytest.raises(StoryError, match=complaint):
        play_with(old, new)
