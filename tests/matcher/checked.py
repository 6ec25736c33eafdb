"""Has the matcher's invariants checked after every record."""

from curbside.matcher.invariants.unit import check_unit
from curbside.tools.replay.lockstep import Lockstep


def checked_lockstep(units, publishes):
    exchange = Lockstep(units, publishes)
    exchange.watch = _check
    return exchange


def _check(unit, events):
    check_unit(unit)
    return []


def checked_service(service):
    """The same service, with its machine checked if that is a matcher."""
    if service.reads.topic != "journal":
        return service
    return service._replace(machine=lambda: _CheckedMatcher(service.machine()))


class _CheckedMatcher:
    """A wrapper, because a compiled class cannot be subclassed."""

    def __init__(self, matcher):
        self._matcher = matcher

    def apply(self, record):
        events = self._matcher.apply(record)
        check_unit(self._matcher.unit)
        return events

    def __getattr__(self, name):
        return getattr(self._matcher, name)
