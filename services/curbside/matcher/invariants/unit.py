"""What must hold in a unit between any two records.

The matcher keeps many facts twice, for speed: a level's totals, each side's best price, and the
indexes by which it finds orders. `check_unit` works each of them out again and compares. It visits
every order, so a running matcher does not call it. The tests do after each record, and a snapshot
must pass it when it is restored.
"""

from curbside.matcher import clock
from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.invariants.auctions import check_auction
from curbside.matcher.invariants.common import fail, fail_order, is_live_custom
from curbside.matcher.invariants.custom import check_custom_instrument
from curbside.matcher.invariants.risk import check_risk
from curbside.matcher.invariants.series import check_series
from curbside.matcher.unit import Unit


def check_unit(unit: Unit) -> None:
    """Raise `BrokenInvariant`, naming the first thing that is wrong."""
    orders: list[Interest] = []
    for root in unit.roots.values():
        for series in root.series.values():
            check_series(unit, series)
            orders.extend(series.orders.values())
    for symbol, series in unit.series.items():
        if series.root.series.get(series.symbol) is not series:
            fail(symbol, "the unit lists it, but its root does not")
    for instrument in unit.custom_instruments.values():
        check_custom_instrument(unit, instrument)
        orders.extend(instrument.orders.values())
    for auction in unit.auctions.values():
        check_auction(unit, auction)
    if unit.trips:
        fail(unit.trips[0].firm.name, "it reached a risk limit, and nothing enforced that")
    for firm in unit.firms.values():
        _check_firm(unit, firm)
        check_risk(unit, firm)
    _check_timers(unit, orders)
    # `to_review` may hold work, since strategies wait for the last part of a partial quote.
    if unit.changed_legs:
        fail(f"unit {unit.number}", "legs that have traded were not reevaluated")


def _check_timers(unit: Unit, orders: list[Interest]) -> None:
    expiries, drills = unit.gtd_timers.pending(), unit.drill_timers.pending()
    for order in orders:
        expires = order.terms.expire_at
        if expires is not None and (expires, order.number) not in expiries:
            fail_order(order, "no timer will expire it")
        drill_due = order.drill_due if isinstance(order, Order) else 0
        if drill_due and (drill_due, order.number) not in drills:
            fail_order(order, "no timer will end its drill-through period")
    if unit.next_due > clock.next_due(unit):
        fail(f"unit {unit.number}", "it would sleep through its next timer")


def _check_firm(unit: Unit, firm: Firm) -> None:
    for id, order in firm.orders.items():
        series = unit.series.get(order.symbol)
        if order.id != id or series is None or series.orders.get(order.number) is not order:
            fail_order(order, f"its firm holds it as {id}, but no such order is live")
    for id, custom in firm.custom_orders.items():
        if custom.id != id or not is_live_custom(unit, custom):
            fail_order(custom, f"its firm holds it as {id}, but no such order is live")
    for underlying in firm.desk_lockouts:
        if underlying not in firm.lockouts:
            fail(firm.name, "the desk has locked it out, but it is not locked out")
