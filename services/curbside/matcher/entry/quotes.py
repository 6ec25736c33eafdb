"""Market makers' quotes: Day limit interest, one bid and one offer a firm (Rule 5.5(c))."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.level import resize
from curbside.matcher.book.order import Order
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.entry import checks, permissions, protections
from curbside.matcher.entry.terms import terms_of_quote
from curbside.matcher.listing import find_series
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.risk.order_limits import check_order_limits
from curbside.matcher.trading.execution import work
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.availability import Feature
from curbside.rulebook.order_kinds import QUOTE
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import BulkQuote, Quote, QuoteEntry
from curbside_schemas.osi import root_of


class _Message:
    """What the quotes of one message share."""

    def __init__(self, unit: Unit, request: Quote | BulkQuote) -> None:
        self.firm: Firm = unit.firm(request.firm)
        self.sessions = request.sessions
        self.cleared: Root | None = None  # the last root in which the firm was found fit to quote
        self.terms = terms_of_quote(request)
        self.features: list[Feature] = ["quote"]
        if self.terms is not PLAIN:
            self.features = QUOTE.features_of(request, self.features)


def quote(unit: Unit, request: Quote) -> None:
    entry = QuoteEntry(request.symbol, request.bid, request.bid_qty, request.ask, request.ask_qty)
    _enter(unit, _Message(unit, request), entry)


def bulk_quote(unit: Unit, request: BulkQuote) -> None:
    message = _Message(unit, request)
    for entry in request.quotes:
        _enter(unit, message, entry)


def _enter(unit: Unit, message: _Message, entry: QuoteEntry) -> None:
    firm, series = message.firm, find_series(unit, entry.symbol)
    if not isinstance(series, Series):
        # A bulk quote goes to every unit that it names, and unit 0 answers for unknown roots.
        root = root_of(entry.symbol)
        if root in unit.roots or (not unit.number and root not in unit.rules.roots):
            unit.writer.rejected(firm.name, None, entry.symbol, series)
        return
    bid_qty, ask_qty = entry.bid_qty, entry.ask_qty
    bid, ask = _price_of(entry.bid, bid_qty), _price_of(entry.ask, ask_qty)
    # The old quote goes first: the new one is not measured against it, and a rejected update
    # must not leave a stale price behind.
    old_bid, old_ask = series.bids.quotes.get(firm.name), series.asks.quotes.get(firm.name)
    why = _check(unit, message, series, bid, bid_qty, ask, ask_qty)
    if why is None:
        kept_bid = _withdraw(old_bid, message, bid, bid_qty)
        kept_ask = _withdraw(old_ask, message, ask, ask_qty)
        why = _check_protections(series, 0 if kept_bid else bid, 0 if kept_ask else ask)
        if why is None:
            unit.writer.quoted(firm.name, series, bid, bid_qty, ask, ask_qty, message.sessions)
            new_bid = _renew(unit, message, series, True, bid, bid_qty, kept_bid)
            if firm.monitor is None:
                _work(unit, new_bid)
                _work(unit, _renew(unit, message, series, False, ask, ask_qty, kept_ask))
            else:  # the bid may trip a risk limit, and the offer must be live to be cancelled
                new_ask = _renew(unit, message, series, False, ask, ask_qty, kept_ask)
                _work(unit, new_bid)
                _work(unit, new_ask)
    if why is not None:
        unit.writer.rejected(firm.name, None, series.symbol, why)
        for old in (old_bid, old_ask):
            if old is not None and series.root.state != "closed":
                unit.cancel(old, reasons.QUOTE_REJECTED)
    reevaluate(unit, series)


def _price_of(price: int | None, qty: int) -> int:
    """A side with no size has no price, which is written as 0."""
    if price is None or not qty:
        return 0
    return price


def _check(
    unit: Unit, message: _Message, series: Series, bid: int, bid_qty: int, ask: int, ask_qty: int
) -> Reason | None:
    root, sessions = series.root, message.sessions
    if not bid_qty and not ask_qty and root.state != "closed":  # any member may withdraw
        return reasons.RESERVED_FIRM if permissions.is_reserved(unit, message.firm.name) else None
    ticks = checks.ticks_for(root, sessions)
    why = None
    if root is not message.cleared or message.firm.lockouts:  # an earlier quote may have tripped
        why = _check_root(unit, message, root)
    if why is None and bid_qty:
        why = checks.check_size(bid_qty, "bid_qty") or checks.check_price(ticks, bid, "bid")
    if why is None and ask_qty:
        why = checks.check_size(ask_qty, "ask_qty") or checks.check_price(ticks, ask, "ask")
    if why is None and ask and bid >= ask:
        why = reasons.CROSSED_QUOTE
    if why is None and message.firm.checks_orders:
        why = check_order_limits(unit, message.firm, root, series.symbol, bid_qty, bid)
        why = why or check_order_limits(unit, message.firm, root, series.symbol, ask_qty, ask)
    return why


def _check_root(unit: Unit, message: _Message, root: Root) -> Reason | None:
    why = (
        checks.check_entry(root, message.sessions, "day")
        or permissions.check_firm(unit, message.firm, root, message.sessions, "M")
        or permissions.check_appointment(message.firm, root)
        or checks.check_features(root, message.sessions, message.features)
    )
    message.cleared = root if why is None else None
    return why


def _check_protections(series: Series, bid: int, ask: int) -> Reason | None:
    if not series.root.protections:
        return None
    why = protections.check_quote(series, True, bid) if bid else None
    if why is None and ask:
        why = protections.check_quote(series, False, ask)
    return why


def _withdraw(old: Order | None, message: _Message, price: int, qty: int) -> bool:
    """Take a side out of the book, unless the update is a pure size cut: that keeps priority."""
    if old is None:
        return False
    is_cut = price == old.limit and qty < old.leaves
    if is_cut and old.sessions == message.sessions and old.terms == message.terms:
        return True
    old.series.take_off_book(old)
    return False


def _renew(
    unit: Unit, message: _Message, series: Series, buy: bool, price: int, qty: int, kept: bool
) -> Order | None:
    """Returns the side if it is a new one, which has yet to meet the book."""
    old = series.side(buy).quotes.get(message.firm.name)
    if old is not None and kept:
        old.qty -= old.leaves - qty
        if message.firm.monitor is not None:  # percent of quote goes by the size last quoted
            old.qty = qty
        resize(old, qty, min(old.shown, qty))
        return None
    if old is not None:
        series.retire(old)
    if not qty:
        return None
    order = Order(
        number=unit.stamp(),
        firm=message.firm,
        id=None,
        series=series,
        buy=buy,
        qty=qty,
        limit=price,
        capacity="M",
        tif="day",
        sessions=message.sessions,
        terms=message.terms,
    )
    series.enrol(order)
    return order


def _work(unit: Unit, side: Order | None) -> None:
    if side is not None and side.leaves:
        work(unit, side)
