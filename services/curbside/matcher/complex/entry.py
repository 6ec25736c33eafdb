"""New complex orders, and replaces of them (Rule 5.33(b))."""

from curbside.matcher.auctions.lifecycle import close_auction
from curbside.matcher.book.custom import CustomInstrument, CustomOrder, StrategyLeg
from curbside.matcher.book.firm import Firm
from curbside.matcher.book.series import Series
from curbside.matcher.complex.strategy import MAX_LEGS, canonical, check_ratio, find_strategy
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.complex.working import work
from curbside.matcher.entry import checks, protections
from curbside.matcher.entry.permissions import check_firm, check_open_orders
from curbside.matcher.entry.terms import check_expiry, conflict, copy_terms, order_type
from curbside.matcher.listing import find_series
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY, Feature
from curbside.rulebook.order_kinds import COMPLEX
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import ComplexOrder, Replace


def complex_order(unit: Unit, request: ComplexOrder) -> None:
    firm = unit.firm(request.firm)
    if firm.holds(request.id):
        unit.writer.rejected(firm.name, request.id, None, reasons.DUPLICATE_ID.about(id=request.id))
        return
    typed: list[StrategyLeg] = []
    why = _find_legs(unit, request, typed)
    if why is not None:
        unit.writer.rejected(firm.name, request.id, None, why)
        return
    legs, scale = canonical(typed)
    strategy = find_strategy(unit, legs)
    buy = request.side == "buy"
    if scale < 0:  # the canonical strategy is the typed one turned round
        buy = not buy
    qty = request.qty * abs(scale)
    why = (
        check_ratio(legs)
        or _check_terms(unit, firm, strategy, request)
        or _check_size(strategy, qty)
        or _check_price(strategy, buy, request.price, scale)
    )
    if why is not None:
        unit.writer.rejected(firm.name, request.id, strategy.symbol, why)
        return
    order = CustomOrder(
        number=unit.stamp(),
        firm=firm,
        id=request.id,
        instrument=strategy,
        buy=buy,
        qty=qty,
        limit=None if request.price is None else request.price // scale,
        capacity=request.capacity,
        tif=request.tif,
        sessions=request.sessions,
        terms=copy_terms(COMPLEX, request),
    )
    order.scale = scale
    unit.enrol(order)
    work(unit, order, request.coa)


def _find_legs(unit: Unit, request: ComplexOrder, found: list[StrategyLeg]) -> Reason | None:
    if not 2 <= len(request.legs) <= MAX_LEGS:
        return reasons.LEG_COUNT.about(count=len(request.legs))
    for leg in request.legs:
        series = checks.check_size(leg.ratio, "ratio") or find_series(unit, leg.symbol)
        if not isinstance(series, Series):
            return series
        found.append(StrategyLeg(series, leg.ratio if leg.side == "buy" else -leg.ratio))
    return checks.check_legs([leg.series for leg in found])


def _check_terms(
    unit: Unit, firm: Firm, strategy: CustomInstrument, request: ComplexOrder
) -> Reason | None:
    features = COMPLEX.features_of(request, ["complex", order_type(request.price), request.tif])
    sessions = request.sessions
    why = checks.check_size(request.qty) or check_open_orders(firm)
    for leg in strategy.legs:
        root = leg.series.root
        why = why or checks.check_entry(root, sessions, request.tif)
        why = why or check_firm(unit, firm, root, sessions, request.capacity)
        why = why or checks.check_features(root, sessions, features)
    return (
        why
        or _check_instructions(features)
        or check_expiry(request.tif, request.expire_at, unit.now)
        or _check_limit_state(unit, strategy, request)
        or checks.check_timing(strategy.root, strategy.open, sessions, request.tif)
    )


def _check_instructions(features: list[Feature]) -> Reason | None:
    """The first feature that is not for complex orders, or that another one rules out."""
    taken = [feature for feature in features if feature not in COMPLEX.refused]
    for feature in features:
        if feature in COMPLEX.refused:
            return reasons.NOT_FOR_COMPLEX.about(feature=AVAILABILITY[feature].name)
        for other in taken:
            if feature in AVAILABILITY[other].conflicts:
                return conflict(other, feature)
    return None


def _check_limit_state(
    unit: Unit, strategy: CustomInstrument, request: ComplexOrder
) -> Reason | None:
    root = strategy.root
    trades_at_market = request.price is None and strategy.open and root.session == "rth"
    if trades_at_market and root.spec.underlying in unit.limit_states:
        return reasons.UNDERLYING_LIMIT_STATE
    return None


def _check_size(strategy: CustomInstrument, qty: int) -> Reason | None:
    return checks.check_size(qty * max([abs(leg.ratio) for leg in strategy.legs]), "A leg's size")


def _check_price(
    strategy: CustomInstrument, buy: bool, typed: int | None, scale: int
) -> Reason | None:
    root = strategy.root
    if typed is None:
        return None
    why = checks.check_net_price(root.rules.complex_tick, typed, abs(scale))
    if why is not None or not root.protections:
        return why
    market = synthetic(strategy, not buy, national=True)
    return protections.check_fat_finger(root, strategy.open, buy, typed // scale, market)


def replace_complex(unit: Unit, order: CustomOrder, request: Replace) -> None:
    """`qty` and `price` are in the terms in which the order was typed."""
    strategy = order.instrument
    qty = order.qty if request.qty is None else request.qty * abs(order.scale)
    why = _check_replace(order, request, qty)
    if why is not None:
        unit.writer.rejected(request.firm, request.id, order.symbol, why)
        return
    if order.auction is not None:
        close_auction(unit, order.auction, 0)
        strategy.book(order)
    if qty <= order.qty - order.leaves:
        unit.cancel_custom(order, reasons.REPLACED_AWAY)
        return
    limit = order.limit if request.price is None else request.price // order.scale
    keeps = limit == order.limit and qty < order.qty
    if not keeps:
        strategy.take_off_book(order)
        order.priority, order.limit = unit.stamp(), limit
    order.leaves += qty - order.qty
    order.qty = qty
    id = order.id = request.new_id or request.id
    order.firm.custom_orders[id] = order.firm.custom_orders.pop(request.id)
    unit.writer.replaced(order, id, request.id, limit, keeps)
    unit.to_review[strategy.symbol] = strategy
    if not keeps:
        work(unit, order, coa=False)


def _check_replace(order: CustomOrder, request: Replace, qty: int) -> Reason | None:
    strategy = order.instrument
    if order.auction is not None and (order.auction.requested or order.auction.order is not order):
        return reasons.IN_AUCTION if strategy.legs else reasons.IN_AUCTION.under("5.72(c)")
    if strategy.root.state == "closed":
        return reasons.CLOSED.about(root=strategy.root.name)
    if request.price is not None and order.market:
        return reasons.NOT_REPLACEABLE.about(field="limit price")
    if request.stop_price is not None or request.max_floor is not None:
        return reasons.NOT_REPLACEABLE.about(field="stop price or max_floor")
    why = _check_size(strategy, qty) if qty else None
    if why is None and request.price != order.limit * order.scale:
        why = _check_price(strategy, order.buy, request.price, order.scale)
    return why
