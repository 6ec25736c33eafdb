"""Qualified contingent crosses and compression orders (Rule 5.6(c))."""

from typing import Final

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order
from curbside.matcher.book.series import Series
from curbside.matcher.entry import checks
from curbside.matcher.entry.permissions import check_firm
from curbside.matcher.instructions import stops
from curbside.matcher.listing import find_series
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.risk.order_limits import check_duplicate, check_order_limits
from curbside.matcher.risk.trips import enforce_limits
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY
from curbside.rulebook.reasons import Reason
from curbside_schemas import conditions
from curbside_schemas.inputs import Contra, Cross, CrossLeg
from curbside_schemas.prices import format_price

_QCC_MINIMUM: Final = 1000

Legs = list[tuple[CrossLeg, Series]]


def cross(unit: Unit, request: Cross) -> None:
    parties = [Contra(request.firm, request.id, request.qty, request.capacity), *request.contras]
    legs: Legs = []
    why = (
        _check_ids(unit, parties)
        or _find_legs(unit, request, legs)
        or _check(unit, request, legs, parties)
        or _check_own_limits(unit, request, legs, parties)
    )
    if why is not None:
        # Only the firm that sent the cross hears of it: the contra orders never existed.
        unit.writer.rejected(request.firm, request.id, request.legs[0].symbol, why)
        return
    sides = [[_accept(unit, request, leg, series, p) for p in parties] for leg, series in legs]
    for leg, series in legs:
        why = why or _check_market(series, leg.price)
    for orders in sides:
        if why is None:
            _trade(unit, request, orders[0], orders[1:])
        else:
            for order in orders:
                order.leaves = 0
                unit.writer.cancelled(order, order.qty, why)
    enforce_limits(unit)  # a cross trades whole, so all its legs and contras are one execution
    for _, series in legs:
        reevaluate(unit, series)


def _find_legs(unit: Unit, request: Cross, legs: Legs) -> Reason | None:
    for leg in request.legs:
        series = find_series(unit, leg.symbol)
        if not isinstance(series, Series):
            return series
        legs.append((leg, series))
    return checks.check_legs([series for _, series in legs])


def _check_ids(unit: Unit, parties: list[Contra]) -> Reason | None:
    named: list[tuple[str, str]] = []
    for party in parties:
        if unit.firm(party.firm).holds(party.id) or (party.firm, party.id) in named:
            return reasons.DUPLICATE_ID.about(id=party.id)
        named.append((party.firm, party.id))
    return None


def _check(unit: Unit, request: Cross, legs: Legs, parties: list[Contra]) -> Reason | None:
    contra = sum(party.qty for party in request.contras)
    if contra != request.qty:
        return reasons.UNBALANCED_CROSS.about(contra=contra, qty=request.qty)
    why = None
    for leg, series in legs:
        why = why or _check_leg(request, leg, series)
        for party in parties:
            firm = unit.firm(party.firm)
            why = why or checks.check_size(party.qty) or checks.check_size(party.qty * leg.ratio)
            why = why or check_firm(unit, firm, series.root, request.sessions, party.capacity)
    return why or _check_net_price(request, legs)


def _check_own_limits(
    unit: Unit, request: Cross, legs: Legs, parties: list[Contra]
) -> Reason | None:
    """Each party's largest order applies to its part of each leg."""
    for party in parties:
        for leg, series in legs:
            firm, qty = unit.firm(party.firm), party.qty * leg.ratio
            why = check_order_limits(unit, firm, series.root, series.symbol, qty, leg.price)
            if why is not None:
                return why
    first_leg, first = legs[0]
    symbols = ",".join([series.symbol for _, series in legs])
    sender = unit.firm(request.firm)
    return check_duplicate(unit, sender, first.root, symbols, request.qty, first_leg.price)


def _check_leg(request: Cross, leg: CrossLeg, series: Series) -> Reason | None:
    root, sessions = series.root, request.sessions
    ticks = root.ticks if len(request.legs) == 1 else checks.PENNIES
    why = (
        checks.check_entry(root, sessions, "ioc")
        or checks.check_features(root, sessions, [request.kind])
        or checks.check_immediate(root, series.open, sessions, AVAILABILITY[request.kind].name)
        or checks.check_price(ticks, leg.price)
    )
    if why is None and request.kind == "qcc" and request.qty * leg.ratio < _QCC_MINIMUM:
        return reasons.QCC_TOO_SMALL
    return why


def _check_net_price(request: Cross, legs: Legs) -> Reason | None:
    if len(legs) == 1:
        return None
    paid = sum(leg.price * leg.ratio for leg in request.legs if leg.side == "buy")
    received = sum(leg.price * leg.ratio for leg in request.legs if leg.side == "sell")
    _, first = legs[0]
    return checks.check_net_price(first.root.rules.complex_tick, paid - received)


def _check_market(series: Series, price: int) -> Reason | None:
    """At or inside the NBBO, and not at the price of a resting Priority Customer."""
    for side in (series.bids, series.asks):
        if side.national_best and side.better(side.national_best, price):
            return reasons.OUTSIDE_NBBO.about(price=format_price(price), symbol=series.symbol)
        level = side.level_at(price)
        if level is not None and any(order.customer for order in level.orders()):
            return reasons.CUSTOMER_AHEAD.about(price=format_price(price))
    return None


def _accept(unit: Unit, request: Cross, leg: CrossLeg, series: Series, party: Contra) -> Order:
    initiates = (party.firm, party.id) == (request.firm, request.id)
    initiator_buys = leg.side == "buy"
    order = Order(
        number=unit.stamp(),
        firm=unit.firm(party.firm),
        id=party.id,
        series=series,
        buy=initiator_buys if initiates else not initiator_buys,
        qty=party.qty * leg.ratio,
        limit=leg.price,
        capacity=party.capacity,
        tif="fok",
        sessions=request.sessions,
        terms=PLAIN,
    )
    unit.writer.accepted(order, party.id)
    return order


def _condition_of(request: Cross) -> str:
    if request.kind == "compression":
        return conditions.COMPRESSION
    return conditions.SINGLE_LEG_CROSS if len(request.legs) == 1 else conditions.MULTI_LEG_CROSS


def _trade(unit: Unit, request: Cross, order: Order, contras: list[Order]) -> None:
    condition = _condition_of(request)
    for contra in contras:
        order.leaves -= contra.qty
        contra.leaves = 0
        buy, sell = (order, contra) if order.buy else (contra, order)
        unit.writer.trade(buy, sell, order.limit, contra.qty, None, condition)
    if request.kind == "qcc":  # a compression trade is not a last sale
        stops.note_sale(order.series, order.limit)
