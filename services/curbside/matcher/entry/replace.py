"""Cancel/replace (Rule 5.32(e))."""

from msgspec import structs

from curbside.matcher.auctions.responses import in_paired_auction, replace_in_auction
from curbside.matcher.book.level import resize
from curbside.matcher.book.order import Order
from curbside.matcher.book.switches import live_features, restricts_aon, switched_off
from curbside.matcher.complex.replace import replace_complex
from curbside.matcher.entry import checks
from curbside.matcher.entry.orders import check_limit_price
from curbside.matcher.entry.permissions import check_firm
from curbside.matcher.instructions.price_adjust import stated_limit
from curbside.matcher.instructions.reserve import change_floor, check_reserve
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.risk.order_limits import check_order_limits
from curbside.matcher.trading.execution import work
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import Replace


def replace_order(unit: Unit, request: Replace) -> None:
    firm, new_id = unit.firm(request.firm), request.new_id
    order = firm.orders.get(request.id)
    if new_id is not None and new_id != request.id and firm.holds(new_id):
        why = reasons.DUPLICATE_ID.about(id=request.new_id)
        unit.writer.rejected(request.firm, request.id, None, why)
    elif in_paired_auction(firm.custom_orders.get(request.id)):
        replace_in_auction(unit, firm.custom_orders[request.id], request)
    elif request.id in firm.custom_orders:
        replace_complex(unit, firm.custom_orders[request.id], request)
    elif order is None:
        why = reasons.UNKNOWN_ORDER.about(id=request.id)
        unit.writer.rejected(request.firm, request.id, None, why)
    else:
        _replace_simple(unit, order, request)


def _replace_simple(unit: Unit, order: Order, request: Replace) -> None:
    qty = order.qty if request.qty is None else request.qty
    leaves_nothing = qty <= order.qty - order.leaves
    why = _check(order, request)
    if why is None and not leaves_nothing:  # that is a cancel, which needs no permission
        why = _check_permissions(unit, order, request) or _check_limits(unit, order, request, qty)
    if why is not None:
        unit.writer.rejected(request.firm, request.id, order.symbol, why)
        return
    if leaves_nothing:
        unit.cancel(order, reasons.REPLACED_AWAY)
    else:
        _apply(unit, order, request, qty)
    reevaluate(unit, order.series)


def _check(order: Order, request: Replace) -> Reason | None:
    root = order.series.root
    if root.state == "closed":
        return reasons.CLOSED.about(root=root.name)
    if request.price is not None and order.market:
        return reasons.NOT_REPLACEABLE.about(field="limit price")
    if request.stop_price is not None and not order.stop:
        return reasons.NOT_REPLACEABLE.about(field="unelected stop price")
    if request.max_floor is not None and not order.terms.max_floor:
        return reasons.NOT_REPLACEABLE.about(field="max_floor")
    if request.qty and (bad_size := checks.check_size(request.qty)) is not None:
        return bad_size
    ticks = checks.ticks_for(root, order.sessions)
    why = checks.check_price(ticks, request.price) or checks.check_price(
        ticks, request.stop_price, "stop_price"
    )
    if why is None and request.max_floor is not None:
        why = check_reserve(request.max_floor, order.terms.replenish_range)
    if why is None and request.price is not None and request.price != stated_limit(order):
        why = check_limit_price(order, request.price)
    return why


def _check_permissions(unit: Unit, order: Order, request: Replace) -> Reason | None:
    """Those that a new order would need, even if the replace only lowers the size."""
    root = order.series.root
    if "replace_permissions" not in root.corrections:
        return None
    features = live_features(order)
    if request.max_floor == 0:
        features.remove("reserve")
    why = (
        checks.check_entry(root, order.sessions, order.tif)
        or check_firm(unit, order.firm, root, order.sessions, order.capacity)
        or checks.check_features(root, order.sessions, features)
    )
    if why is None and order.aon and restricts_aon(root.spec, order.symbol):
        why = reasons.DISABLED.about(feature="AON", session="this series")
    return why


def _check_limits(unit: Unit, order: Order, request: Replace, qty: int) -> Reason | None:
    """The firm's largest size and value (Rule 5.34(c)). It may always cut an order's size."""
    stated = stated_limit(order)
    limit = stated if request.price is None else request.price
    if qty < order.qty and limit == stated:
        return None
    price = None if order.market else limit
    return check_order_limits(unit, order.firm, order.series.root, order.symbol, qty, price)


def _apply(unit: Unit, order: Order, request: Replace, qty: int) -> None:
    """Priority survives a lower size, a new Max Floor and a new stop price, and nothing else."""
    stated = stated_limit(order)
    limit = stated if request.price is None else request.price
    new_floor = request.max_floor is not None and request.max_floor != order.terms.max_floor
    new_stop = request.stop_price is not None and request.stop_price != order.stop
    keeps = limit == stated and qty <= order.qty and (qty < order.qty or new_floor or new_stop)
    was_off = switched_off(order, order.series.root.session) is not None
    if not keeps:
        order.series.take_off_book(order)
        order.priority = unit.stamp()
        order.limit = order.price = limit
        if order.terms.price_adjust == "single":
            order.terms = structs.replace(order.terms, price=request.price or order.terms.price)
    order.stop = request.stop_price or order.stop
    leaves = order.leaves + qty - order.qty
    resize(order, leaves, min(order.shown, leaves))
    order.qty = qty
    if new_floor:
        change_floor(order, request.max_floor or 0)
    if not keeps:  # at the back of its price, it passes no one by showing more
        order.old_floor = 0
    id = request.new_id or request.id
    if id != request.id:
        order.id = id
        order.firm.orders[id] = order.firm.orders.pop(request.id)
    unit.writer.replaced(order, id, request.id, limit, keeps)
    if not keeps or was_off:  # it may have dropped the Max Floor for which it was dormant
        work(unit, order)
