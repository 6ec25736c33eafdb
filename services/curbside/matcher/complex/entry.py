"""New complex orders (Rule 5.33(b))."""

from curbside.matcher.book.custom import CustomInstrument, CustomOrder, StrategyLeg
from curbside.matcher.book.firm import Firm
from curbside.matcher.book.series import Series
from curbside.matcher.complex.debit_credit import check_debit_credit
from curbside.matcher.complex.strategy import MAX_LEGS, canonical, check_ratio, find_strategy
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.complex.working import work
from curbside.matcher.entry import checks, protections
from curbside.matcher.entry.permissions import check_firm, check_open_orders
from curbside.matcher.entry.terms import check_aon, check_expiry, conflict, copy_terms, order_type
from curbside.matcher.instructions.reserve import check_reserve
from curbside.matcher.listing import find_series
from curbside.matcher.risk.order_limits import check_duplicate, check_order_limits
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY, Feature
from curbside.rulebook.order_kinds import COMPLEX, UNCORRECTED_COMPLEX, OrderKind
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import ComplexOrder, Leg
from curbside_schemas.values import Capacity, Designation, TimeInForce


def complex_order(unit: Unit, request: ComplexOrder) -> None:
    firm = unit.firm(request.firm)
    if firm.holds(request.id):
        unit.writer.rejected(firm.name, request.id, None, reasons.DUPLICATE_ID.about(id=request.id))
        return
    typed: list[StrategyLeg] = []
    why = find_legs(unit, request.legs, typed)
    if why is not None:
        unit.writer.rejected(firm.name, request.id, None, why)
        return
    legs, scale = canonical(typed)
    strategy = find_strategy(unit, legs)
    buy = request.side == "buy"
    if scale < 0:  # the canonical strategy is the typed one turned round
        buy = not buy
    qty = request.qty * abs(scale)
    limit = None if request.price is None else request.price // scale
    why = (
        check_ratio(legs)
        or _check_terms(unit, firm, strategy, request)
        or check_leg_size(strategy, qty)
        or check_price(strategy, buy, request.price, scale, request.sessions)
        or check_limits(unit, firm, strategy, qty, limit)
        or check_duplicate(unit, firm, strategy.root, strategy.symbol, qty, limit)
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
        limit=limit,
        capacity=request.capacity,
        tif=request.tif,
        sessions=request.sessions,
        terms=copy_terms(COMPLEX, request),
    )
    order.scale = scale
    unit.enrol(order)
    work(unit, order, request.coa)


def find_legs(unit: Unit, legs: list[Leg], found: list[StrategyLeg]) -> Reason | None:
    if not 2 <= len(legs) <= MAX_LEGS:
        return reasons.LEG_COUNT.about(count=len(legs))
    for leg in legs:
        series = checks.check_size(leg.ratio, "ratio") or find_series(unit, leg.symbol)
        if not isinstance(series, Series):
            return series
        found.append(StrategyLeg(series, leg.ratio if leg.side == "buy" else -leg.ratio))
    return checks.check_legs([leg.series for leg in found])


def _check_terms(
    unit: Unit, firm: Firm, strategy: CustomInstrument, request: ComplexOrder
) -> Reason | None:
    kind = COMPLEX if "complex_reserve_aon" in unit.rules.corrections else UNCORRECTED_COMPLEX
    features = kind.features_of(request, ["complex", order_type(request.price), request.tif])
    sessions, tif = request.sessions, request.tif
    return (
        checks.check_size(request.qty)
        or check_open_orders(firm)
        or check_permitted(unit, firm, strategy, features, sessions, tif, request.capacity)
        or _check_instructions(kind, features)
        or check_aon_legs(strategy, request.aon)
        or check_reserve(request.max_floor, request.replenish_range)
        or check_expiry(request.tif, request.expire_at, unit.now)
        or _check_limit_state(unit, strategy, request)
        or checks.check_timing(strategy.root, strategy.open, sessions, request.tif)
    )


def check_permitted(
    unit: Unit,
    firm: Firm,
    strategy: CustomInstrument,
    features: list[Feature],
    sessions: Designation,
    tif: TimeInForce,
    capacity: Capacity,
) -> Reason | None:
    """Whether the firm may send such an order now, in the root of every leg."""
    why: Reason | None = None
    for leg in strategy.legs:
        root = leg.series.root
        why = why or checks.check_entry(root, sessions, tif)
        why = why or check_firm(unit, firm, root, sessions, capacity)
        why = why or checks.check_features(root, sessions, features)
    return why


def check_aon_legs(strategy: CustomInstrument, aon: bool) -> Reason | None:
    why: Reason | None = None
    for leg in strategy.legs:
        why = why or check_aon(aon, leg.series)
    return why


def _check_instructions(kind: OrderKind, features: list[Feature]) -> Reason | None:
    """The first feature that is not for complex orders, or that another one rules out."""
    taken = [feature for feature in features if feature not in kind.refused]
    for feature in features:
        if feature in kind.refused:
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


def check_leg_size(strategy: CustomInstrument, qty: int) -> Reason | None:
    return checks.check_size(qty * _largest_ratio(strategy), "A leg's size")


def check_limits(
    unit: Unit, firm: Firm, strategy: CustomInstrument, qty: int, net: int | None
) -> Reason | None:
    """The firm's largest order. A market order is valued at the dearer synthetic price."""
    if firm.rules is None:
        return None
    if net is None:
        net = max([abs(synthetic(strategy, bid, national=True) or 0) for bid in (True, False)])
    ratio = _largest_ratio(strategy)
    return check_order_limits(unit, firm, strategy.root, strategy.symbol, qty, net, ratio)


def _largest_ratio(strategy: CustomInstrument) -> int:
    return max([abs(leg.ratio) for leg in strategy.legs])


def check_price(
    strategy: CustomInstrument, buy: bool, typed: int | None, scale: int, sessions: Designation
) -> Reason | None:
    root = strategy.root
    if typed is None:
        return None
    why = checks.check_net_price(root.rules.complex_tick, typed, abs(scale))
    why = why or check_debit_credit(strategy, sessions, typed // scale)
    if why is not None or not root.protections:
        return why
    market = synthetic(strategy, not buy, national=True)
    return protections.check_fat_finger(root, strategy.open, buy, typed // scale, market)
