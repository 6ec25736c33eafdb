"""Cancel/replace (Rule 5.32(e))."""

from msgspec import structs

from curbside.matcher.book.level import resize
from curbside.matcher.book.order import Order
from curbside.matcher.complex.entry import replace_complex
from curbside.matcher.entry import checks
from curbside.matcher.entry.orders import check_limit_price
from curbside.matcher.instructions.price_adjust import stated_limit
from curbside.matcher.instructions.reserve import check_reserve, display_size
from curbside.matcher.reevaluation import reevaluate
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
    elif request.id in firm.custom_orders:
        replace_complex(unit, firm.custom_orders[request.id], request)
    elif order is None:
        why = reasons.UNKNOWN_ORDER.about(id=request.id)
        unit.writer.rejected(request.firm, request.id, None, why)
    elif (refusal := _check(order, request)) is not None:
        unit.writer.rejected(request.firm, request.id, order.series.symbol, refusal)
    else:
        qty = order.qty if request.qty is None else request.qty
        if qty <= order.qty - order.leaves:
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


def _apply(unit: Unit, order: Order, request: Replace, qty: int) -> None:
    """Priority survives a lower size, a new Max Floor and a new stop price, and nothing else."""
    stated = stated_limit(order)
    limit = stated if request.price is None else request.price
    new_floor = request.max_floor is not None and request.max_floor != order.terms.max_floor
    new_stop = request.stop_price is not None and request.stop_price != order.stop
    keeps = limit == stated and qty <= order.qty and (qty < order.qty or new_floor or new_stop)
    if not keeps:
        order.series.take_off_book(order)
        order.priority = unit.stamp()
        order.limit = order.price = limit
        if order.terms.price_adjust == "single":
            order.terms = structs.replace(order.terms, price=request.price or order.terms.price)
    if new_floor:
        order.terms = structs.replace(order.terms, max_floor=request.max_floor)
    order.stop = request.stop_price or order.stop
    leaves = order.leaves + qty - order.qty
    resize(order, leaves, min(order.shown, leaves))
    order.qty = qty
    if new_floor and order.level is not None:
        resize(order, leaves, display_size(order))
    id = request.new_id or request.id
    if id != request.id:
        order.id = id
        order.firm.orders[id] = order.firm.orders.pop(request.id)
    unit.writer.replaced(order, id, request.id, limit, keeps)
    if not keeps:
        work(unit, order)
