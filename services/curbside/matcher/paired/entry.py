"""A paired order arrives: it is refused, crossed at once, or auctioned (Rule 5.37)."""

from typing import Final

from msgspec import structs

from curbside.matcher.auctions.lifecycle import rule_for, start_auction
from curbside.matcher.book.auction import Pair, market_of
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.series import Series
from curbside.matcher.paired.eligibility import check_eligible, check_form, parties_to
from curbside.matcher.paired.fills import cross_customers
from curbside.matcher.paired.hours import end_of_period
from curbside.matcher.paired.stop_price import check_stop
from curbside.matcher.paired.terms import PairTerms, canonical_terms
from curbside.matcher.risk.order_limits import check_duplicate
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.bands import MAX_PRICE
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import Contra, PairedOrder
from curbside_schemas.times import SECOND
from curbside_schemas.values import TradeKind

_ATTRIBUTABLE: Final = structs.replace(PLAIN, attributable=True)


def paired_order(unit: Unit, request: PairedOrder) -> None:
    terms = check_form(unit, request) or canonical_terms(unit, request)
    if not isinstance(terms, PairTerms):
        _reject(unit, request, request.symbol, terms)
        return
    why = check_eligible(unit, terms) or check_stop(terms) or _check_duplicate(unit, terms)
    if why is not None:
        _reject(unit, request, terms.instrument.symbol, why)
        return
    agency = _accept(unit, terms, parties_to(request)[0], terms.buy)
    contras = [_accept(unit, terms, contra, not terms.buy) for contra in request.contras]
    if terms.is_customer_cross:
        cross_customers(unit, agency, contras)
        return
    if terms.flex is None:
        ends = end_of_period(request.kind, agency, unit.now)
    else:
        ends = unit.now + terms.flex.auction_seconds * SECOND
    start_auction(unit, agency, ends, terms.flex, _pair_for(terms, contras))


def _reject(unit: Unit, request: PairedOrder, symbol: str | None, why: Reason) -> None:
    """Only the firm that sent the pair hears of it: the contra orders never existed."""
    if why.rule == reasons.BAD_PAIR.rule:  # the reasons are worded for a simple AIM
        why = why.under(rule_for(request.kind, _market_named(request)))
    unit.writer.rejected(request.firm, request.id, symbol, why)


def _market_named(request: PairedOrder) -> TradeKind:
    if request.flex is not None:
        return "flex"
    return "simple" if request.legs is None else "complex"


def _check_duplicate(unit: Unit, terms: PairTerms) -> Reason | None:
    if terms.flex is not None:  # it has been counted as a FLEX order
        return None
    firm, instrument = unit.firm(terms.request.firm), terms.instrument
    return check_duplicate(unit, firm, instrument.root, instrument.symbol, terms.qty, terms.stop)


def _accept(unit: Unit, terms: PairTerms, party: Contra, buy: bool) -> CustomOrder:
    attributable = terms.request.attributable and buy == terms.buy
    order = CustomOrder(
        number=unit.stamp(),
        firm=unit.firm(party.firm),
        id=party.id,
        instrument=terms.instrument,
        buy=buy,
        qty=party.qty * abs(terms.scale),
        limit=terms.stop,
        capacity=party.capacity,
        tif="day",
        sessions=terms.request.sessions,
        terms=_ATTRIBUTABLE if attributable else PLAIN,
    )
    order.scale = terms.scale
    unit.enrol(order)
    return order


def _pair_for(terms: PairTerms, contras: list[CustomOrder]) -> Pair:
    request = terms.request
    pair = Pair(request.kind, contras)
    pair.last_priority = request.last_priority
    if request.auto_match_limit is not None:
        pair.auto_match = request.auto_match_limit // terms.scale
    elif request.auto_match:
        pair.auto_match = -MAX_PRICE if terms.buy else MAX_PRICE
    if market_of(terms.instrument) == "simple":
        _note_market(pair, terms.instrument.legs[0].series, terms.buy)
    return pair


def _note_market(pair: Pair, series: Series, buy: bool) -> None:
    pair.best_at_start = series.side(buy).national_best
    far = series.side(not buy)
    gives_priority = pair.kind == "aim" and series.root.rules.aim_priority_orders
    if gives_priority and far.top is not None and far.best == far.national_best:
        for order in far.top.orders():
            if not order.customer:
                name = order.firm.name
                pair.priority_sizes[name] = pair.priority_sizes.get(name, 0) + order.shown
