"""A type of record that no machine handles would vanish without a word. Here it fails instead.

The golden day has every type of input and of event, as `test_golden.py` makes sure.
"""

from copy import copy
from functools import cache
from typing import get_args

from curbside.gateway.machine import Gateway
from curbside.halts.machine import HaltController
from curbside.matcher.machine import HANDLERS, TIME_ONLY
from curbside.publisher.machine import Publisher
from curbside.rulebook.config import make_rulebook
from curbside.scheduler.machine import Scheduler
from curbside.tools.replay.lockstep import Lockstep
from curbside_schemas import control, events, inputs
from curbside_schemas.frames import SIGNALS
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import parse_time
from tests.golden.make import HERE
from tests.scenarios.runner import _record
from tests.scenarios.story import read_stories

INPUTS = set(get_args(inputs.Input))
# These name a firm, and say nothing that the public feed should.
PRIVATE_EVENTS = {
    events.Accepted,
    events.Replaced,
    events.Quoted,
    events.Rejected,
    events.Cancelled,
    events.Restated,
    events.MassCancelled,
    events.Lockout,
    events.RiskTripped,
    events.ComplexFill,
    events.ClaimFiled,
    events.ClaimDenied,
}


@cache
def golden_day():
    (story,) = read_stories(HERE / "day.story")
    return story


def golden_inputs():
    """The day ends with a crash, since only a decline makes anything of an index value."""
    records = [_record(step) for step in golden_day().steps if step.type]
    return [*records, inputs.IndexValue(records[-1].ts, "SPX", 1000 * DOLLAR)]


def golden_exchange():
    rulebook = make_rulebook(golden_day().config)
    exchange = Lockstep(rulebook.latest.units, publishes=False)
    exchange.start(rulebook, parse_time(golden_day().steps[0].time))
    return exchange


def routed_to(topic):
    gateway = Gateway(1)
    return {
        type(record)
        for record in golden_inputs()
        if any(stream.topic == topic for stream in gateway.route(record))
    }


def test_the_gateway_sends_every_input_somewhere():
    assert routed_to("journal") | routed_to(SIGNALS.topic) == INPUTS


def test_the_matcher_handles_all_that_reaches_the_journal_and_no_more():
    reaches = routed_to("journal") | set(get_args(control.Control)) - {control.Start}
    assert HANDLERS.keys() | TIME_ONLY == reaches
    assert not HANDLERS.keys() & TIME_ONLY


def test_the_scheduler_or_the_halt_controller_acts_on_every_signal():
    exchange, signals = golden_exchange(), routed_to(SIGNALS.topic)
    acted_on = set()
    for record in golden_inputs():
        exchange.run_until(record.ts)
        if type(record) in signals - acted_on and (
            acts_on(Scheduler, exchange.scheduler.machine.snapshot(), record)
            or acts_on(HaltController, exchange.halts.machine.snapshot(), record)
        ):
            acted_on.add(type(record))
        exchange.submit(record)
    assert acted_on == signals


def acts_on(kind, saved, record):
    """Whether the record does more to a machine than a tick at the same time would."""
    outcomes = []
    for each in (copy(record), control.Tick(record.ts)):
        machine = kind()
        machine.restore(saved)
        outcomes.append((machine.apply(each), machine.snapshot(), machine.passed_over))
    return outcomes[0] != outcomes[1]


def test_the_publisher_publishes_every_event_that_is_not_private():
    exchange, publisher = golden_exchange(), Publisher()
    for record in golden_inputs():
        exchange.submit(record)
    published = {type(event) for event in exchange.events if publisher.apply(event)}
    assert published == set(get_args(events.AnyEvent)) - PRIVATE_EVENTS
