"""Runs a stream through the exchange, and cuts a failing one down to what matters."""

import os
from collections import Counter
from copy import copy
from typing import NamedTuple

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from curbside.rulebook.config import make_rulebook
from curbside_schemas.times import format_time
from tests.matcher.checked import checked_lockstep

SCALE = int(os.environ.get("CURBSIDE_TEST_SCALE", "1"))


class Stream(NamedTuple):
    config: dict
    starts: int
    records: list

    def __str__(self):
        lines = [f"{format_time(record.ts)} {record}" for record in self.records]
        return "\n".join([str(self.config), f"starts {format_time(self.starts)}", *lines])


def start(stream, units=1, publishes=False):
    exchange = checked_lockstep(units, publishes)
    exchange.start(make_rulebook(stream.config | {"units": units}), stream.starts)
    return exchange


def drain(exchange):
    events, exchange.events = exchange.events, []
    return events


def run(stream, units=1, publishes=False):
    exchange = start(stream, units, publishes)
    for record in stream.records:
        exchange.submit(copy(record))  # the gateway numbers it
    return exchange


def for_streams(make, check, count):
    """Check `count` streams from `make(seed)`. Returns the sum of the cases that each reached."""
    reached = Counter()

    # A smaller seed is no simpler, so `shortest` does the shrinking. Every seed in the range is
    # used: from a wider one Hypothesis would draw constants that it finds in the source, and
    # any edit could change the streams.
    @settings(max_examples=count * SCALE, phases=[Phase.generate])
    @given(st.sampled_from(range(count * SCALE)))
    def check_one(seed):
        stream = make(seed)
        try:
            reached.update(check(stream))
        except Exception as error:
            error.add_note(f"This much of the stream fails too:\n{shortest(stream, check)}")
            raise

    check_one()
    return reached


def shortest(stream, check):
    """Drop ever smaller runs of records, as long as the check goes on failing."""
    size = len(stream.records)
    while size := size // 2:
        for at in reversed(range(0, len(stream.records), size)):
            shorter = stream._replace(records=stream.records[:at] + stream.records[at + size :])
            try:
                check(shorter)
            except Exception:
                stream = shorter
    return stream


def too_rare(reached, cases, least):
    return {case: reached[case] for case in cases if reached[case] < least}
