"""Whether a pair may be auctioned, its stop price apart (Rules 5.37(a), 5.39(a), 5.73(a))."""

from typing import Final

from curbside.matcher.auctions.steps import steps_in
from curbside.matcher.book.auction import market_of
from curbside.matcher.complex.entry import check_permitted
from curbside.matcher.entry import checks
from curbside.matcher.entry.permissions import check_firm, check_open_orders
from curbside.matcher.paired.hours import is_offered, switch_for
from curbside.matcher.paired.terms import PairTerms
from curbside.matcher.risk.order_limits import check_order_limits
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.availability import Feature
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import Contra, PairedOrder

_MOST_CONTRAS: Final = 10


def parties_to(request: PairedOrder) -> list[Contra]:
    """The agency order first."""
    return [Contra(request.firm, request.id, request.qty, request.capacity), *request.contras]


def check_form(unit: Unit, request: PairedOrder) -> Reason | None:
    """What can be told without knowing the instrument."""
    named: list[tuple[str, str]] = []
    for party in parties_to(request):
        if unit.firm(party.firm).holds(party.id) or (party.firm, party.id) in named:
            return reasons.DUPLICATE_ID.about(id=party.id)
        named.append((party.firm, party.id))
        if (why := checks.check_size(party.qty)) is not None:
            return why
    stopped = sum([contra.qty for contra in request.contras])
    if stopped != request.qty:
        return reasons.UNBALANCED_CROSS.about(contra=stopped, qty=request.qty)
    problem = _form_problem(request)
    return None if problem is None else reasons.BAD_PAIR.about(problem=problem)


def _form_problem(request: PairedOrder) -> str | None:
    limit = request.auto_match_limit
    matches = request.auto_match or limit is not None
    if len(request.contras) > _MOST_CONTRAS:
        return f"The pair has {len(request.contras)} contras; send {_MOST_CONTRAS} at most"
    if request.kind == "sam" and (matches or request.last_priority):
        return "A SAM has neither auto-match nor last priority; drop them, or send an AIM"
    if matches and request.last_priority:
        return "Auto-match and last priority exclude each other; drop one"
    if limit is not None:
        worse = limit > request.price if request.side == "buy" else limit < request.price
        if worse:
            return "The auto_match_limit is worse for the agency order than the stop; reprice it"
    return None


def check_eligible(unit: Unit, terms: PairTerms) -> Reason | None:
    return (
        _check_open(unit, terms)
        or _check_offered(terms)
        or _check_parties(unit, terms)
        or _check_size(terms)
        or _check_solicited(terms)
        or _check_auto_match(terms)
        or _check_overlap(terms)
    )


def _check_open(unit: Unit, terms: PairTerms) -> Reason | None:
    """A FLEX pair has passed these checks as a FLEX order."""
    request, instrument = terms.request, terms.instrument
    if terms.flex is not None:
        return None
    features: list[Feature] = ["complex"] if market_of(instrument) == "complex" else []
    if request.attributable:
        features.append("attributable")
    firm, sessions = unit.firm(request.firm), request.sessions
    why = check_permitted(unit, firm, instrument, features, sessions, "day", request.capacity)
    is_open = all(leg.series.open for leg in instrument.legs)
    return why or checks.check_immediate(instrument.root, is_open, sessions, request.kind.upper())


def _check_offered(terms: PairTerms) -> Reason | None:
    kind, instrument, root = terms.request.kind, terms.instrument, terms.instrument.root
    if is_offered(kind, instrument, root.session):
        return None
    return reasons.AUCTION_NOT_OFFERED.about(
        root=root.name, auction=switch_for(kind, instrument), session=root.session.upper()
    )


def _check_parties(unit: Unit, terms: PairTerms) -> Reason | None:
    """Each party needs the permissions that an order of its own would."""
    root, symbol = terms.instrument.root, terms.instrument.symbol
    why: Reason | None = None
    for party in parties_to(terms.request):
        firm, qty = unit.firm(party.firm), party.qty * abs(terms.scale)
        why = (
            why
            or check_firm(unit, firm, root, terms.request.sessions, party.capacity)
            or check_open_orders(firm)
            or check_order_limits(unit, firm, root, symbol, qty, terms.stop, max(terms.ratios))
        )
    return why


def _check_size(terms: PairTerms) -> Reason | None:
    rules, size = terms.instrument.root.rules, terms.smallest_leg
    if terms.request.kind == "sam":
        if size < rules.sam_min_qty:
            return reasons.BAD_PAIRED_SIZE.about(qty=size, bound=f"{rules.sam_min_qty} or more")
    elif terms.flex is None and 0 < rules.aim_max_qty < size:
        return reasons.BAD_PAIRED_SIZE.about(qty=size, bound=f"{rules.aim_max_qty} at most")
    return checks.check_size(terms.qty * max(terms.ratios), "A leg's size")


def _check_solicited(terms: PairTerms) -> Reason | None:
    """A SAM's firm may send the contra for another, but not for its own account."""
    request = terms.request
    if request.kind == "sam" and terms.instrument.root.rules.sam_solicited_only:
        for contra in request.contras:
            if contra.firm == request.firm and contra.capacity == "F":
                problem = "A SAM's contra cannot be the firm's own account; send an AIM"
                return reasons.BAD_PAIR.about(problem=problem)
    return None


def _check_auto_match(terms: PairTerms) -> Reason | None:
    limit, market = terms.request.auto_match_limit, market_of(terms.instrument)
    if limit is None:
        return None
    if market == "simple":
        return checks.check_price(steps_in(terms.instrument), limit, "auto_match_limit")
    steps = checks.PENNIES if market == "flex" else steps_in(terms.instrument)
    return checks.check_net_price(steps, limit, abs(terms.scale))


def _check_overlap(terms: PairTerms) -> Reason | None:
    """Rule 5.37(c)(1): a small AIM has its series, or its strategy, to itself."""
    if terms.request.kind != "aim" or terms.flex is not None or terms.is_customer_cross:
        return None
    least = terms.instrument.root.rules.aim_overlaps_from
    for running in terms.instrument.auctions:
        smaller = min(terms.qty, running.qty) * min(terms.ratios)
        if running.kind == "aim" and smaller < least:
            return reasons.AUCTION_RUNNING.about(qty=least, id=running.id)
    return None
