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
from curbside.matcher.paired.ticket import Ticket, ticket_for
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
    ticket = check_form(unit, request) or ticket_for(unit, request)
    if not isinstance(ticket, Ticket):
        _reject(unit, request, request.symbol, ticket)
        return
    why = check_eligible(unit, ticket) or check_stop(ticket) or _check_duplicate(unit, ticket)
    if why is not None:
        _reject(unit, request, ticket.instrument.symbol, why)
        return
    agency = _accept(unit, ticket, parties_to(request)[0], ticket.buy)
    contras = [_accept(unit, ticket, contra, not ticket.buy) for contra in request.contras]
    if ticket.is_customer_cross:
        cross_customers(unit, agency, contras)
        return
    if ticket.flex is None:
        ends = end_of_period(request.kind, agency, unit.now)
    else:
        ends = unit.now + ticket.flex.auction_seconds * SECOND
    start_auction(unit, agency, ends, ticket.flex, _pair_for(ticket, contras))


def _reject(unit: Unit, request: PairedOrder, symbol: str | None, why: Reason) -> None:
    """Only the firm that sent the pair hears of it: the contra orders never existed."""
    if why.rule == reasons.BAD_PAIR.rule:  # the reasons are worded for a simple AIM
        why = why.under(rule_for(request.kind, _market_named(request)))
    unit.writer.rejected(request.firm, request.id, symbol, why)


def _market_named(request: PairedOrder) -> TradeKind:
    if request.flex is not None:
        return "flex"
    return "simple" if request.legs is None else "complex"


def _check_duplicate(unit: Unit, ticket: Ticket) -> Reason | None:
    if ticket.flex is not None:  # it has been counted as a FLEX order
        return None
    firm, instrument = unit.firm(ticket.request.firm), ticket.instrument
    return check_duplicate(unit, firm, instrument.root, instrument.symbol, ticket.qty, ticket.stop)


def _accept(unit: Unit, ticket: Ticket, party: Contra, buy: bool) -> CustomOrder:
    attributable = ticket.request.attributable and buy == ticket.buy
    order = CustomOrder(
        number=unit.stamp(),
        firm=unit.firm(party.firm),
        id=party.id,
        instrument=ticket.instrument,
        buy=buy,
        qty=party.qty * abs(ticket.scale),
        limit=ticket.stop,
        capacity=party.capacity,
        tif="day",
        sessions=ticket.request.sessions,
        terms=_ATTRIBUTABLE if attributable else PLAIN,
    )
    order.scale = ticket.scale
    unit.enrol(order)
    return order


def _pair_for(ticket: Ticket, contras: list[CustomOrder]) -> Pair:
    request = ticket.request
    pair = Pair(request.kind, contras)
    pair.last_priority = request.last_priority
    if request.auto_match_limit is not None:
        pair.auto_match = request.auto_match_limit // ticket.scale
    elif request.auto_match:
        pair.auto_match = -MAX_PRICE if ticket.buy else MAX_PRICE
    if market_of(ticket.instrument) == "simple":
        _note_market(pair, ticket.instrument.legs[0].series, ticket.buy)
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
