"""What must hold for any mix of instructions, sessions, halts and nonsense."""

from copy import copy

from curbside_schemas import inputs
from tests.matcher.properties.audit import Audit
from tests.matcher.properties.cases import IN_THE_WILD, cases_in
from tests.matcher.properties.flow import FIRMS
from tests.matcher.properties.harness import drain, for_streams, start, too_rare
from tests.matcher.properties.wild import wild_stream


def test_the_invariants_hold_in_any_mix():
    reached = for_streams(wild_stream, audit_run, 150)
    assert not too_rare(reached, IN_THE_WILD, 3)


def audit_run(stream):
    exchange, audit, history = start(stream), Audit(), []

    def submit(record):
        exchange.submit(record)
        produced = drain(exchange)
        audit.step(record, produced)
        return produced

    for record in stream.records:
        history += submit(copy(record))
    # The exchange must still hold every contract that has neither traded nor been cancelled.
    for firm in FIRMS:
        submit(inputs.KillSwitch(exchange.now, firm))
    assert not [order for order in audit.interest.values() if order.leaves]
    return cases_in(stream.records, history)
