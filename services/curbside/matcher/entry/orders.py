"""New orders."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order, trades_in
from curbside.matcher.book.series import Series
from curbside.matcher.entry import checks, protections
from curbside.matcher.entry.permissions import check_firm, check_open_orders
from curbside.matcher.entry.terms import check_terms, features_of, terms_of
from curbside.matcher.instructions import on_close
from curbside.matcher.listing import find_series
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.risk.order_limits import check_duplicate, check_order_limits
from curbside.matcher.trading.execution import work
from curbside.matcher.trading.market_orders import limit_to_lowest_tick, work_after_waiting
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import NewOrder


def new_order(unit: Unit, request: NewOrder) -> None:
    firm, id = unit.firm(request.firm), request.id
    if firm.holds(id):
        unit.writer.rejected(firm.name, id, request.symbol, reasons.DUPLICATE_ID.about(id=id))
        return
    series = find_series(unit, request.symbol)
    if not isinstance(series, Series):
        unit.writer.rejected(firm.name, id, request.symbol, series)
        return
    order = _order_for(unit, firm, series, request)
    why = _check(unit, order, request)
    if why is not None:
        unit.writer.rejected(firm.name, id, series.symbol, why)
        return
    series.enrol(order)
    unit.writer.accepted(order, id)
    if order.terms is not PLAIN:
        unit.expire_at(request.expire_at, order)
    if order.market and _becomes_limit_order(order):
        limit_to_lowest_tick(unit, order)
    if order.market and order.tif == "close":
        work_after_waiting(unit, order)
    else:  # an ISO that has to queue loses its mark (Rule 5.31(b)(2))
        work(unit, order, order.terms is not PLAIN and request.iso)
    reevaluate(unit, series)


def _order_for(unit: Unit, firm: Firm, series: Series, request: NewOrder) -> Order:
    order = Order(
        unit.stamp(),
        firm,
        request.id,
        series,
        request.side == "buy",
        request.qty,
        request.price,
        request.capacity,
        request.tif,
        request.sessions,
        terms_of(request),
    )
    if order.terms is not PLAIN:
        order.stop = request.stop_price or 0
    order.held = order.tif == "close" and not on_close.is_time(series, unit.now)
    return order


def _check(unit: Unit, order: Order, request: NewOrder) -> Reason | None:
    root = order.series.root
    why = (
        checks.check_entry(root, order.sessions, order.tif)
        or checks.check_size(order.qty)
        or checks.check_price(checks.ticks_for(root, order.sessions), request.price)
        or check_firm(unit, order.firm, root, order.sessions, order.capacity)
        or check_open_orders(order.firm)
    )
    if why is None and not _is_ordinary(order):
        features = features_of(request)
        why = checks.check_features(root, order.sessions, features)
        why = why or check_terms(request, features, order.series, unit.now)
    why = why or checks.check_timing(root, order.series.open, order.sessions, order.tif)
    why = why or _check_protections(unit, order)
    if why is None and order.firm.checks_orders:
        return _check_own_limits(unit, order, request)
    return why


def _check_own_limits(unit: Unit, order: Order, request: NewOrder) -> Reason | None:
    """A stop order that has no limit is valued at its stop price."""
    firm, root, symbol = order.firm, order.root, order.symbol
    price = request.price or request.stop_price
    why = check_order_limits(unit, firm, root, symbol, order.qty, price)
    return why or check_duplicate(unit, firm, root, symbol, order.qty, price)


def _is_ordinary(order: Order) -> bool:
    """A limit order with no instructions, which every session takes unless switched off."""
    root = order.series.root
    if order.terms is not PLAIN or order.market or order.tif == "gtd" or order.tif == "close":
        return False
    return not root.rules.disabled and trades_in(order.sessions, root.session)


def _check_protections(unit: Unit, order: Order) -> Reason | None:
    series, root = order.series, order.series.root
    if order.market:
        if not _trades_at_once(order):
            return None
        if root.spec.underlying in unit.limit_states:
            return reasons.UNDERLYING_LIMIT_STATE
        return protections.check_market(series, order.buy) if root.protections else None
    return check_limit_price(order, order.limit)


def check_limit_price(order: Order, price: int) -> Reason | None:
    """Stop-limit and limit-on-close orders are priced for a later market, so skip fat finger."""
    if not order.series.root.protections:
        return None
    if order.stop or order.tif == "close":
        return protections.check_put(order.series, order.buy, price)
    return protections.check_limit(order.series, order.buy, price)


def _trades_at_once(order: Order) -> bool:
    series = order.series
    return series.open and series.root.session == "rth" and not order.stop and order.tif != "close"


def _becomes_limit_order(order: Order) -> bool:
    if order.buy or not order.series.root.protections or not _trades_at_once(order):
        return False
    return protections.sells_at_lowest_tick(order.series)
