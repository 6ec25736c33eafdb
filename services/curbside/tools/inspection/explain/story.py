"""What an explanation is made of."""

from typing import NamedTuple

from msgspec import Struct

from curbside_schemas.events import Event
from curbside_schemas.values import Timestamp


class Step(Struct):
    """`input` is the number of the logged input that brought it about, if one did."""

    ts: Timestamp
    text: str
    rule: str | None = None
    input: int | None = None


class Story(Struct):
    title: str
    steps: list[Step]
    outcome: str


class Explanation(Struct):
    """An id that was reused has a story for each use. `earlier` ones are left out."""

    stories: list[Story]
    earlier: int = 0


class Placed(NamedTuple):
    """A step, and the seq of the event that it is about or follows."""

    seq: float
    step: Step


def step_for(event: Event, text: str, rule: str | None = None) -> Step:
    return Step(event.ts, text, rule, event.cause or None)
