"""Checks a FLEX order, and finds its series or strategy (Rules 5.70, 5.72(b))."""

from curbside.matcher.book.custom import CustomInstrument
from curbside.matcher.book.root import Root
from curbside.matcher.entry import checks
from curbside.matcher.entry.permissions import check_firm, check_open_orders
from curbside.matcher.flex import hours
from curbside.matcher.flex.strategy import canonical, check_legs, symbol_of
from curbside.matcher.flex.terms import (
    check_dac,
    check_deltas,
    check_reference,
    check_series,
    with_reference,
)
from curbside.matcher.risk.order_limits import check_duplicate, check_order_limits
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.prices import DOLLAR


def admit(unit: Unit, request: FlexOrder, waits: bool = False) -> FlexOrder | Reason:
    """The order in canonical terms, or why it is refused.

    For one that `waits` for RTH, whatever depends on the start of its auction is left until then.
    """
    root = unit.roots.get(request.root)
    if root is None:
        return reasons.UNKNOWN_ROOT.about(root=request.root)
    if not waits:
        request = with_reference(request, root)
    why = (
        _check_permitted(unit, root, request, waits)
        or _check_terms(unit, root, request, waits)
        or hours.check_length(unit, root, request, starts_now=not waits)
    )
    if why is not None:
        return why
    terms = canonical(request)
    return _check_limits(unit, root, terms) or terms


def instrument_for(unit: Unit, terms: FlexOrder) -> CustomInstrument:
    """For an order in canonical terms. A new one is not yet known to the unit: see `Unit.enrol`."""
    symbol = symbol_of(terms)
    known = unit.custom_instruments.get(symbol)
    return known or CustomInstrument(unit.roots[terms.root], symbol, terms.series()[0].expiry, [])


def _check_permitted(unit: Unit, root: Root, request: FlexOrder, waits: bool) -> Reason | None:
    firm, sessions = unit.firm(request.firm), request.sessions
    why = hours.check_features(unit, root, request) or checks.check_entry(root, sessions, "day")
    if not waits:
        why = why or hours.check_open(root, request)
    why = why or check_firm(unit, firm, root, sessions, request.capacity)
    return why or check_open_orders(firm)


def _check_terms(unit: Unit, root: Root, request: FlexOrder, waits: bool) -> Reason | None:
    why = checks.check_size(request.qty) or check_deltas(request)
    for series in request.series():
        why = why or checks.check_price(checks.PENNIES, series.price)
        why = why or check_series(series, root, unit.rules.flex) or check_dac(series, root)
    if not waits or request.dac_reference is not None:
        why = why or check_reference(request)
    return why or check_legs(request)


def _check_limits(unit: Unit, root: Root, terms: FlexOrder) -> Reason | None:
    """Rule 5.34(c). A price in percent is valued at the underlying's latest, if it has one."""
    firm, symbol, price = unit.firm(terms.firm), symbol_of(terms), terms.price
    if terms.series()[0].strike_percent is not None and root.underlying_price:
        price = price * root.underlying_price // (100 * DOLLAR)
    ratio = max([leg.ratio for leg in terms.legs or []], default=1)
    why = check_order_limits(unit, firm, root, symbol, terms.qty, price, ratio)
    return why or check_duplicate(unit, firm, root, symbol, terms.qty, terms.price)
