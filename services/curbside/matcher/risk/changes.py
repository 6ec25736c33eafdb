"""What a reset, or a change of the rulebook, does to a firm's risk counters (Rule 5.34(c))."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.risk.monitor import Monitor, Trip
from curbside.matcher.risk.trips import enforce_limits, trade_date
from curbside.matcher.unit import Unit
from curbside_schemas.inputs import RiskReset


def start_afresh(unit: Unit, firm: Firm, reset: RiskReset) -> None:
    """Zero the counters of the reset's underlying, or all of them, wherever no lockout remains."""
    underlying = reset.underlying
    firm.risk_lockouts = [each for each in firm.risk_lockouts if each in firm.lockouts]
    firm.last_order, firm.repeats = "", 0
    if firm.monitor is None or reset.keep_counters:
        return
    for level, counters in firm.monitor.levels.items():
        if underlying in (None, level) and level not in firm.lockouts:
            for counter in counters:
                # Every trip is followed by a reset, so an underlying's trips could never add up.
                if underlying is None or counter.kind != "trips" or counter.is_reached:
                    counter.zero()
    _look_again(unit)


def adopt_limits(unit: Unit) -> None:
    """Call this once the firms have their new rules. A limit that is already passed trips now."""
    for name in sorted(unit.firms):
        firm = unit.firms[name]
        old, rules = firm.monitor, firm.rules
        unit.set_up_limits(firm)
        if old is not None and firm.monitor is not None:
            _carry_over(unit, old, firm.monitor)
        if rules is None or rules.duplicate_orders is None:
            firm.last_order, firm.repeats = "", 0
        if old is not None:
            _look_again(unit)
    enforce_limits(unit)


def _carry_over(unit: Unit, old: Monitor, new: Monitor) -> None:
    """A counter keeps its total if its level, kind and window stay. Any other starts from zero."""
    for level in old.levels_in_order():
        earlier = {(each.kind, each.window): each for each in old.level(level)}
        for counter in new.level(level):
            before = earlier.get((counter.kind, counter.window))
            if before is None or not before.total:
                continue
            before.age(unit.now, trade_date(unit))
            counter.total, counter.day = before.total, before.day
            counter.entries = before.entries.copy()
            if counter.is_reached and not before.is_reached:
                unit.trips.append(Trip(new.firm, counter, trade_id=None))


def _look_again(unit: Unit) -> None:
    """A resting AON order may have been held back by a trip that would no longer happen."""
    for root in unit.roots.values():
        for series in root.series.values():
            if series.bids.aons or series.asks.aons:
                unit.changed_legs[series.symbol] = series
    for strategy in unit.custom_instruments.values():
        if any(order.aon for order in strategy.orders.values()):
            unit.to_review[strategy.symbol] = strategy
