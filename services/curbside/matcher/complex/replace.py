"""Cancel/replace of a complex order (Rules 5.32(e), 5.33(b))."""

from curbside.matcher.auctions.lifecycle import close_auction
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.complex import entry, reserve
from curbside.matcher.complex.eligibility import live_features
from curbside.matcher.complex.working import work
from curbside.matcher.instructions.reserve import check_reserve
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import Replace


def replace_complex(unit: Unit, order: CustomOrder, request: Replace) -> None:
    """The request's sizes and price are in the terms in which the order was typed."""
    qty = order.qty if request.qty is None else request.qty * abs(order.scale)
    is_cancel = qty <= order.qty - order.leaves
    why = _check_state(order) or _check_changes(order, request, qty)
    if why is None and not is_cancel:
        net = None if order.market else _new_limit(order, request)
        why = _check_permissions(unit, order)
        why = why or entry.check_limits(unit, order.firm, order.instrument, qty, net)
    if why is not None:
        unit.writer.rejected(request.firm, request.id, order.symbol, why)
        return
    if order.auction is not None:
        close_auction(unit, order.auction, 0)
        order.instrument.book(order)
    if is_cancel:
        unit.cancel_custom(order, reasons.REPLACED_AWAY)
    else:
        _apply(unit, order, request, qty)


def _check_state(order: CustomOrder) -> Reason | None:
    strategy = order.instrument
    if order.auction is not None and (order.auction.requested or order.auction.order is not order):
        return reasons.IN_AUCTION if strategy.legs else reasons.IN_AUCTION.under("5.72(c)")
    if order.waiting is not None:
        return reasons.FLEX_WAITING
    if strategy.root.state == "closed":
        return reasons.CLOSED.about(root=strategy.root.name)
    return None


def _check_changes(order: CustomOrder, request: Replace, qty: int) -> Reason | None:
    strategy = order.instrument
    if request.price is not None and order.market:
        return reasons.NOT_REPLACEABLE.about(field="limit price")
    if request.stop_price is not None or (request.max_floor is not None and not order.max_floor):
        return reasons.NOT_REPLACEABLE.about(field="stop price or max_floor")
    why = entry.check_leg_size(strategy, qty) if qty else None
    if why is None and request.max_floor is not None:
        why = check_reserve(request.max_floor, order.terms.replenish_range)
    if why is None and request.price != order.limit * order.scale:
        why = entry.check_price(strategy, order.buy, request.price, order.scale, order.sessions)
    return why


def _check_permissions(unit: Unit, order: CustomOrder) -> Reason | None:
    """A replace needs those that a new order would."""
    if "replace_permissions" not in unit.rules.corrections:
        return None
    strategy, features = order.instrument, live_features(order)
    why = entry.check_permitted(
        unit, order.firm, strategy, features, order.sessions, order.tif, order.capacity
    )
    return why or entry.check_aon_legs(strategy, order.aon)


def _new_limit(order: CustomOrder, request: Replace) -> int:
    return order.limit if request.price is None else request.price // order.scale


def _apply(unit: Unit, order: CustomOrder, request: Replace, qty: int) -> None:
    """Priority survives a lower size and a new Max Floor, and nothing else."""
    strategy = order.instrument
    limit = _new_limit(order, request)
    max_floor = order.terms.max_floor if request.max_floor is None else request.max_floor
    new_floor = max_floor != order.terms.max_floor
    keeps = limit == order.limit and (qty < order.qty or (qty == order.qty and new_floor))
    if not keeps:
        strategy.take_off_book(order)
        order.priority, order.limit = unit.stamp(), limit
    order.leaves += qty - order.qty
    order.qty = qty
    if new_floor:
        reserve.change_floor(order, max_floor)
    id = order.id = request.new_id or request.id
    order.firm.custom_orders[id] = order.firm.custom_orders.pop(request.id)
    unit.writer.replaced(order, id, request.id, limit, keeps)
    unit.to_review[strategy.symbol] = strategy
    if not keeps:
        work(unit, order, coa=False)
