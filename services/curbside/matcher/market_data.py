"""What the unit hears from other markets: away quotes and trades, and the underlying.

These draw no reject. A handler returns the reason if it had no use for its record.
"""

from typing import Final

from curbside.matcher.book.series import Series
from curbside.matcher.instructions import stops
from curbside.matcher.listing import find_series
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.sessions import observe_underlying
from curbside.matcher.trading.contingent import give_way
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.bands import MAX_PRICE
from curbside.rulebook.reasons import Reason
from curbside_schemas import events, inputs

NO_SUCH_UNDERLYING: Final = "no root has its underlying"
_NO_SUCH_ROOT: Final = "its root is not in the rulebook"
_NOT_FOUND: Final = {
    reasons.UNKNOWN_SYMBOL.code: "its symbol names no series",
    reasons.UNKNOWN_ROOT.code: _NO_SUCH_ROOT,
    reasons.SERIES_EXPIRED.code: "its series has expired",
    reasons.NOT_LISTED.code: "its series is not listed, and auto_list is off",
}


def why_not_found(reason: Reason) -> str:
    return _NOT_FOUND.get(reason.code, reason.code)


def away_quote(unit: Unit, quote: inputs.AwayQuote) -> str | None:
    """Other exchanges list series that we do not, and their quotes are no error."""
    series = find_series(unit, quote.symbol)
    if not isinstance(series, Series):
        return why_not_found(series)
    series.bids.away = firm_price(quote.bid, quote.bid_qty)
    series.asks.away = firm_price(quote.ask, quote.ask_qty)
    give_way(unit, series)
    reevaluate(unit, series)
    return None


def firm_price(price: int | None, qty: int) -> int:
    """0 for an empty side."""
    if price is not None and 0 < price < MAX_PRICE and qty > 0:
        return price
    return 0


def away_trade(unit: Unit, sale: inputs.AwayTrade) -> str | None:
    series = find_series(unit, sale.symbol)
    if not isinstance(series, Series):
        return why_not_found(series)
    if sale.price <= 0:
        return "it is a trade with no price"
    if sale.complex:
        stops.note_complex_sale(series, sale.price)
    else:
        stops.note_sale(series, sale.price)
    reevaluate(unit, series)
    return None


def index_value(unit: Unit, index: inputs.IndexValue) -> str | None:
    """Rules 5.1(c)(3) and (d)(3): a value is published only in its index's hours."""
    roots = unit.roots_on(index.underlying)
    if any(window.holds(unit.now) for root in roots for window in root.hours.index_values):
        unit.writer.emit(events.IndexPublished, index.underlying, index.value)
    for root in roots:
        observe_underlying(unit, root, index.value)
    return None if roots else NO_SUCH_UNDERLYING


def publish_close(unit: Unit, close: inputs.IndexClose) -> None:
    """No value is worked out in Curb, but the close stays available (Rule 5.1(d)(3))."""
    if "index_close_published" in unit.rules.corrections:
        unit.writer.emit(events.IndexPublished, close.underlying, close.value, True)


def underlying_trade(unit: Unit, sale: inputs.UnderlyingTrade) -> str | None:
    roots = unit.roots_on(sale.underlying)
    for root in roots:
        observe_underlying(unit, root, sale.price)
    return None if roots else NO_SUCH_UNDERLYING


def underlying_limit_state(unit: Unit, state: inputs.UnderlyingLimitState) -> str | None:
    unit.limit_states = [name for name in unit.limit_states if name != state.underlying]
    roots = unit.roots_on(state.underlying)
    for root in roots:
        if not state.active:
            for series in root.series.values():  # stops may be elected again
                reevaluate(unit, series)
        elif root.spec.kind != "index":
            unit.limit_states.append(state.underlying)
    return None if roots else NO_SUCH_UNDERLYING


def settlement_value(unit: Unit, settlement: inputs.SettlementValue) -> str | None:
    """It changes no book. The report of positions reads it from the journal."""
    return None if settlement.root in unit.roots else _NO_SUCH_ROOT
