"""What must hold of lockouts and risk counters (Rule 5.34(c))."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.invariants.common import fail, fail_order
from curbside.matcher.risk.counter import Counter
from curbside.matcher.unit import Unit


def check_risk(unit: Unit, firm: Firm) -> None:
    for underlying in firm.risk_lockouts:
        if underlying not in firm.lockouts:
            fail(firm.name, "it has tripped a risk limit, but is not locked out")
        for order in unit.interest_of(firm, underlying):
            fail_order(order, "it is live, though its firm has tripped a risk limit")
    limits = () if firm.rules is None else firm.rules.risk
    if limits != (() if firm.monitor is None else firm.monitor.limits):
        fail(firm.name, "its risk counters are not those of its limits")
    if firm.monitor is not None:
        for counters in firm.monitor.levels.values():
            for counter in counters:
                _check_counter(firm, counter)


def _check_counter(firm: Firm, counter: Counter) -> None:
    if counter.window and counter.total != sum([amount for _, amount in counter.entries]):
        fail(firm.name, f"its {counter.kind} is not the sum of what is in the window")
    if counter.is_reached and counter.underlying not in firm.risk_lockouts:
        fail(firm.name, f"its {counter.kind} has reached the limit, but it has not tripped")
