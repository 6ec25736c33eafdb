"""What happens when a firm reaches a risk limit (Rule 5.34(c))."""

from datetime import date
from typing import Final

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.order import Order
from curbside.matcher.book.order_state import is_being_filled
from curbside.matcher.risk.counter import Counter
from curbside.matcher.risk.monitor import Trip
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside.rulebook.risk_settings import ONE
from curbside_schemas import events
from curbside_schemas.prices import format_price

_NAMES: Final = {
    "volume": "Volume",
    "count": "The count of executions",
    "notional": "Notional",
    "percent": "Percent of quote",
    "trips": "The count of trips",
}


def enforce_limits(unit: Unit) -> bool:
    """Call this after each execution, a complex one being all of its legs.

    True if a firm tripped. Its orders are then gone, so a plan that did not foresee that is void.
    """
    if not unit.trips:
        return False
    tripped = False
    while (trip := _next_trip(unit)) is not None:  # a trip may reach a limit on trips in turn
        tripped = True
        # Limits of one level that are reached together make one trip.
        if trip.counter.kind == "trips" or trip.counter.underlying not in trip.firm.risk_lockouts:
            _carry_out(unit, trip)
    return tripped


def _next_trip(unit: Unit) -> Trip | None:
    """A paired order is filled whole, so for its firms the auction is one execution."""
    for index, trip in enumerate(unit.trips):
        if not any(is_being_filled(order) for order in trip.firm.custom_orders.values()):
            return unit.trips.pop(index)
    return None


def _carry_out(unit: Unit, trip: Trip) -> None:
    firm, counter, underlying = trip.firm, trip.counter, trip.counter.underlying
    unit.writer.emit(
        events.RiskTripped,
        firm=firm.name,
        underlying=underlying,
        counter=counter.kind,
        rule=reasons.RISK_LIMIT.rule,
        text=_describe(counter),
        trade_id=trip.trade_id,
    )
    if underlying not in firm.risk_lockouts:
        firm.risk_lockouts.append(underlying)
        why = reasons.FIRM_RISK_LIMIT if underlying is None else reasons.RISK_LIMIT
        shut_out(unit, firm, underlying, why)
    if counter.kind != "trips":
        _count_trip(unit, trip)


def shut_out(
    unit: Unit, firm: Firm, underlying: str | None, why: Reason, by_desk: bool = False
) -> None:
    """The series are reevaluated at the end of the record, since a trade may be under way."""
    firm.lock_out(underlying, by_desk)
    unit.writer.emit(events.Lockout, firm=firm.name, underlying=underlying, active=True)
    for order in unit.interest_of(firm, underlying):
        unit.cancel_any(order, why)
        if isinstance(order, Order):
            unit.changed_legs[order.symbol] = order.series


def _count_trip(unit: Unit, trip: Trip) -> None:
    monitor, underlying = trip.firm.monitor, trip.counter.underlying
    assert monitor is not None
    own = [] if underlying is None else monitor.level(underlying)
    for counter in own + monitor.level(None):
        if counter.kind == "trips":
            counter.age(unit.now, trade_date(unit))
            monitor.add(counter, ONE, trip.trade_id)


def trade_date(unit: Unit) -> date:
    assert unit.timetable is not None
    return unit.timetable.day_at(unit.now).trade_date


def _describe(counter: Counter) -> str:
    scope = counter.underlying or "this matching unit"
    period = f"within {_figure(counter.window)} s" if counter.window else "for the day"
    total, limit = _figure(counter.total), _figure(counter.limit)
    return f"{_NAMES[counter.kind]} in {scope} is {total} {period}, and the limit is {limit}."


def _figure(billionths: int) -> str:
    return format_price(billionths).rstrip("0").rstrip(".")
