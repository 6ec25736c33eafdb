"""Puts live orders to sleep and wakes them, as features are switched off and on (Rule 5.6(a))."""

from curbside.matcher.book.order import Order, oldest_first, trades_in
from curbside.matcher.book.order_state import is_active, state_of
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.book.switches import switched_off, switches_of
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.trading.market_orders import work_after_waiting
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY
from curbside.rulebook.settings import Rules


def change_switches(unit: Unit, root: Root, rules: Rules) -> None:
    """For a rule change, which may come in mid-session. Each firm is told of its orders."""
    switches = switches_of(rules, root.name)
    if root.state == "closed" or (switches is None and root.switches is None):
        root.switches = switches
        return
    orders = [
        order
        for series in root.series.values()
        for order in series.orders.values()
        if trades_in(order.sessions, root.session)
    ]
    asleep = {order.number for order in orders if switched_off(order, root.session) is not None}
    root.switches = switches
    touched: dict[str, Series] = {}
    for order in orders:
        feature = switched_off(order, root.session)
        if feature is not None and order.number not in asleep:
            order.series.take_off_book(order)
            why = reasons.SWITCHED_OFF.about(feature=AVAILABILITY[feature].name)
            unit.writer.restated(order, why)
            touched[order.symbol] = order.series
        elif feature is None and order.number in asleep:
            unit.writer.restated(order, reasons.SWITCHED_ON)
            touched[order.symbol] = order.series
    for series in touched.values():
        wake(unit, series)
        reevaluate(unit, series)
    for instrument in unit.custom_instruments.values():
        if instrument.trades_on(root):
            unit.to_review[instrument.symbol] = instrument


def wake(unit: Unit, series: Series) -> None:
    """With no opening to join, they enter as arriving orders would, but with their timestamps."""
    waking = oldest_first([order for order in series.orders.values() if _is_waking(order)])
    for order in waking:
        if order.stop:  # first, so that the others' trades can elect it
            series.watch_stop(order)
    for order in waking:
        if order.leaves and not order.stop:
            series.note_nbbo(unit.now)
            work_after_waiting(unit, order)


def _is_waking(order: Order) -> bool:
    if not is_active(order):
        return False
    if order.stop:
        return order.number not in order.series.stops
    return state_of(order) == "queued"
